// Full protection in polynomial size, with named variables. Each case is a copy of the network.
import { type IndexedAttack, type Instance, NO_LOSS, siteAgainst, survives } from "../domain/instance.js";
import { LinearModel, type Term, type Variable } from "../solver/linear-model.js";
import { QuotaModel } from "./quotas.js";
import { FilterCounts, placeName } from "./sites.js";

/** What a site filters of an attack: some variables, and a constant. */
type Toll = { terms: Term[]; constant: number };

export interface CompactModel {
  model: LinearModel;
  counts: FilterCounts;
  /** Of the first case. */
  quotas: QuotaModel;
}

export function compactModel(instance: Instance): CompactModel {
  const { scenario, threats, losses } = instance;
  const model = new LinearModel();
  const counts = new FilterCounts(model, instance);
  const cases: QuotaModel[] = [];
  for (const { id, isOpen, attacks } of threats) {
    for (const loss of [NO_LOSS, ...losses.keys()]) {
      const without = loss === NO_LOSS ? "" : `_without_${scenario.nodes[losses[loss][0]].id}`;
      const suffix = `${id === undefined || isOpen ? "" : `_${id}`}${without}`;
      const quotas = new QuotaModel(model, instance, counts, attacks, suffix);
      cases.push(quotas);
      attacks.forEach((attack, at) => {
        const tollAt = (node: number): Toll => {
          if (!survives(instance, node, loss)) return { terms: [], constant: 0 };
          if (!isOpen) return { terms: quotas.quotasOn(at, [node]), constant: 0 };
          // An open threat has no quotas: it meets Σₙ φ[n,k]·x[v,n].
          const { offers, running } = siteAgainst(instance, node, attack.usage);
          const terms = offers.map(({ capacity }, offer): Term => [counts.at(node)[offer], capacity]);
          return { terms: terms.filter(([, each]) => each > 0), constant: running };
        };
        const target = isOpen && attacks.length > 1 ? `_${placeName(instance, attack.target)}` : "";
        coverByPotentials(model, instance, attack, tollAt, `${attack.id}${target}${suffix}`);
      });
    }
  }
  return { model, counts, quotas: cases[0] ?? new QuotaModel(model, instance, counts) };
}

/** About how many rows `compactModel` has. */
export function compactRows({ threats, losses, graph }: Instance): number {
  const whole = Math.max(graph.head.length, graph.nodeCount);
  const rows = threats.flatMap(({ attacks }) => attacks).reduce((sum, { arcs }) => sum + (arcs?.length ?? whole), 0);
  return rows * (1 + losses.length);
}

/** d[v] is at most the filtering met on any route to v: d[s] ≤ q[s], d[v] ≤ d[u] + q[v] on each arc, d[t] ≥ ψ. */
function coverByPotentials(
  model: LinearModel,
  instance: Instance,
  { sources, targets, arcs, rate }: IndexedAttack,
  tollAt: (node: number) => Toll,
  name: string,
): void {
  const { first, head, nodeCount } = instance.graph;
  const place = (node: number): string => placeName(instance, node);
  const potentials: Variable[] = [];
  const met = (node: number): Variable => {
    potentials[node] ??= model.addVariable({ upper: rate, name: `d_${place(node)}_${name}` });
    return potentials[node];
  };
  const limitGain = (node: number, before: Term[], row: string): void => {
    const { terms, constant } = tollAt(node);
    const gain = terms.map(([variable, weight]): Term => [variable, -weight]);
    model.atMost([[met(node), 1], ...gain, ...before], constant, `${row}_${name}`);
  };
  const usable = arcs && new Set(arcs);
  for (const source of sources) limitGain(source, [], `enter_${place(source)}`);
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = first[node]; arc < first[node + 1]; arc++) {
      if (usable?.has(arc) !== false) limitGain(head[arc], [[met(node), -1]], `hop_${place(node)}_${place(head[arc])}`);
    }
  }
  for (const target of targets) model.atLeast([[met(target), 1]], rate, `stop_${place(target)}_${name}`);
}
