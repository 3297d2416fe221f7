// What a plan must stop, as variables of a model that holds only the sites which some row has named.
import { type AttackSet, isOpen } from "../../domain/cases.js";
import { stoppedBy, trafficOf, trafficOfEach } from "../../domain/packets.js";
import type { Placement } from "../../domain/plan.js";
import { type OpenThreat, ownValue, type Scenario, sourcesOf } from "../../domain/scenario.js";
import { LinearModel, type Row, type Term, type Variable } from "../../solver/linear-model.js";
import { RESOURCE_ERROR } from "../tolerances.js";

/** One attack in one case. */
export interface CaseAttack {
  sources: string[];
  target: string;
  rate: number;
  /** By node, once `filteringAt` has been asked: the share of the rate that is stopped there. */
  shares: Map<number, Term[]>;
  filteringAt(node: number): Term[];
  /** Whether a working filter at the node could stop any of it. */
  isStoppableAt(node: number): boolean;
}

export class DemandModel {
  readonly model = new LinearModel();
  /** By node and then by filter: the most that can run there. */
  private readonly most: number[][];
  private readonly counts = new Map<number, Variable[]>();

  constructor(
    private readonly scenario: Scenario,
    private readonly existing: Placement[],
  ) {
    this.most = scenario.nodes.map(({ resources, transit }) =>
      scenario.filters.map(({ uses }) => {
        const fits = Object.entries(uses).map(
          ([name, use]) => ((ownValue(resources, name) ?? 0) + RESOURCE_ERROR) / use,
        );
        return transit ? 0 : Math.floor(Math.min(...fits));
      }),
    );
  }

  /** The demands that come together after a loss. An open threat is one attack for each target, one at a time. */
  demandsOf(threat: OpenThreat | AttackSet, lost: number[]): CaseAttack[][] {
    const timeRows = new Map<Variable, Row>();
    const demandOf = (
      attack: Pick<CaseAttack, "sources" | "target" | "rate">,
      traffic = trafficOf(attack),
    ): CaseAttack => {
      const stopped = this.scenario.filters.map((filter) => stoppedBy(filter, traffic) / attack.rate);
      const works = (node: number, filter: number): boolean => stopped[filter] > 0 && this.most[node][filter] > 0;
      const termOf = (count: Variable, filter: number): Term => {
        if (isOpen(threat)) return [count, Math.min(1, stopped[filter])];
        // Filters share their time: Σₖ q[v,n,k] / φ[n,k] ≤ x[v,n].
        const share = this.model.addVariable({ upper: 1 });
        if (!timeRows.has(count)) timeRows.set(count, this.model.atMost([[count, -1]], 0));
        this.model.addTerm(timeRows.get(count) as Row, [share, 1 / stopped[filter]]);
        return [share, 1];
      };
      const shares = new Map<number, Term[]>();
      const isStoppableAt = (node: number): boolean => !lost.includes(node) && stopped.some((_, at) => works(node, at));
      const filteringAt = (node: number): Term[] => {
        if (!isStoppableAt(node)) return [];
        const terms =
          shares.get(node) ?? this.countsAt(node).flatMap((count, at) => (works(node, at) ? [termOf(count, at)] : []));
        shares.set(node, terms);
        return terms;
      };
      return { ...attack, shares, filteringAt, isStoppableAt };
    };
    if (isOpen(threat)) return threat.targets.map((target) => [demandOf({ ...threat, target })]);
    const traffic = trafficOfEach(threat.attacks);
    return [threat.attacks.map((attack, at) => demandOf({ ...attack, sources: sourcesOf(attack) }, traffic[at]))];
  }

  /** (1.1) A site's filters, with those that run already, fit its resources. */
  private countsAt(node: number): Variable[] {
    const known = this.counts.get(node);
    if (known) return known;
    const { filters, nodes } = this.scenario;
    const { id, resources } = nodes[node];
    const running = this.existing.filter((placement) => placement.node === id);
    const counts = filters.map((type, at) => {
      const lower = running.reduce((sum, { filter, count }) => sum + (filter === type.id ? count : 0), 0);
      return this.model.addVariable({ lower, upper: Math.max(lower, this.most[node][at]), integer: true });
    });
    for (const [name, amount] of Object.entries(resources)) {
      const terms = filters.map(({ uses }, at): Term => [counts[at], ownValue(uses, name) ?? 0]);
      this.model.atMost(terms, amount + RESOURCE_ERROR);
    }
    this.counts.set(node, counts);
    return counts;
  }
}
