// Full protection, with the routes and the links turned into data.
//
// A protected arc (u,v) becomes one more site, which hangs off u and is one more target of each attack that may take the
// arc. That attack must then meet its whole rate on the way there, so its "quota" at that site is what u may still send:
// ψ − d[u]. The site holds the link's spare bandwidth for free, and sells any overload at the link's penalty. That is
// the definition of a clear link, so no search needs rows of its own for it.
import { type Arc, arcFinder, arcsOf, isRouted } from "../../domain/arc-sets/arcs.js";
import {
  graphOf,
  type IndexedAttack,
  type Instance,
  indexScenario,
  linkAt,
  NO_LOSS,
  type Site,
  withSites,
} from "../../domain/instance.js";
import { costOf } from "../../domain/placements.js";
import type { Overload, Placement } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import type { Candidate } from "../../domain/search.js";
import { type Counts, placementsAt } from "../../formulate/sites.js";
import { routedAttacks } from "../../graph/hops.js";
import { mixCost } from "./sites/filter-mixes.js";

/**
 * The scenario by index, with only the attacks that have a rate and a route. Each has the arcs that it may take.
 * An arc that can carry a whole threat gets no site, unless the rates `mayGrow`.
 */
export function protectionProblem(scenario: Scenario, existing: Placement[] = [], mayGrow = false): Instance {
  const instance = indexScenario(scenario, existing);
  if (isRouted(scenario)) return withOwnArcs(instance, mayGrow);
  return withThreats(
    instance,
    instance.threats.map(({ isOpen, attacks }) =>
      isOpen
        ? attacks.filter(({ rate }) => rate > 0)
        : routedAttacks({ ...instance, attacks }).map((at) => attacks[at]),
    ),
  );
}

/** `attacks` is by threat. */
function withThreats(instance: Instance, attacks: IndexedAttack[][]): Instance {
  const { kinds } = instance;
  const threats = instance.threats.map((threat, at) => ({ ...threat, attacks: attacks[at] }));
  const own = instance.attacks.length > 0 ? attacks[0] : [];
  const positions = new Map(instance.attacks.map(({ id }, at) => [id, at]));
  const kindOf = own.map(({ id }) => kinds?.kindOf[positions.get(id) as number] ?? 0);
  return { ...instance, threats, attacks: own, ...(kinds && { kinds: { ...kinds, kindOf } }) };
}

function withOwnArcs(instance: Instance, mayGrow: boolean): Instance {
  const { scenario, graph: before } = instance;
  const arcs = arcsOf(scenario);
  const arcsTo = arcFinder(scenario, arcs);
  // The finder is quickest target by target, and remembers its answers.
  const ends = instance.threats.flatMap(({ attacks }) =>
    attacks.flatMap(({ sources, targets }) => targets.map((target) => ({ sources, target }))),
  );
  for (const { sources, target } of ends.sort((a, b) => a.target - b.target)) arcsTo(sources, target);
  const links: Arc[] = [];
  const siteOfArc = new Map<number, number>();
  const threats = instance.threats.map(({ isOpen, attacks }) => {
    const routed = attacks
      .flatMap((attack) =>
        attack.targets.map((target) => ({ ...attack, target, arcs: arcsTo(attack.sources, target) })),
      )
      .filter((attack) => attack.rate > 0 && (attack.arcs.length > 0 || attack.sources.includes(attack.target)));
    const offered = new Float64Array(arcs.length);
    for (const { arcs: own, rate } of routed) for (const arc of own) offered[arc] = rate + (isOpen ? 0 : offered[arc]);

    return routed.map((attack) => {
      const narrow = [...attack.arcs].filter(
        (arc) => (mayGrow ? Infinity : offered[arc]) > arcs[arc].spare && arcs[arc].penalty > 0,
      );
      for (const arc of narrow)
        if (!siteOfArc.has(arc)) siteOfArc.set(arc, before.nodeCount + links.push(arcs[arc]) - 1);
      return { attack, sites: narrow.map((arc) => siteOfArc.get(arc) as number) };
    });
  });

  const toLinks = links.map(({ from }, link) => ({ from, to: before.nodeCount + link }));
  const graph = graphOf(before.nodeCount + links.length, [...arcs, ...toLinks]);
  const renumbered = (arc: number): number => arc + graph.first[arcs[arc].from] - before.first[arcs[arc].from];
  const arcInto = new Map<number, number>();
  for (const [arc, head] of graph.head.entries()) if (head >= before.nodeCount) arcInto.set(head, arc);
  // With time sharing, links get a pool of their own, which takes all traffic alike.
  const pools = instance.kinds && links.length > 0 ? instance.pools + 1 : instance.pools;
  const usages = new Map(threats.flat().map(({ attack: { usage } }) => [usage, [...usage, 1].slice(0, pools)]));
  const attacks = threats.map((own) =>
    own.map(({ attack, sites }) => ({
      ...attack,
      targets: [attack.target, ...sites],
      arcs: Int32Array.from([...attack.arcs.map(renumbered), ...sites.map((site) => arcInto.get(site) as number)]),
      usage: usages.get(attack.usage) as number[],
    })),
  );
  const lossOf = Int32Array.from([...instance.lossOf, ...links.map(() => NO_LOSS)]);
  const sites = [...instance.sites, ...links.map((link) => linkSite(scenario, link))];
  return withSites(withThreats({ ...instance, graph, pools, lossOf, links }, attacks), sites);
}

/** The site for a protected arc. Its one offer is a Mbps of overload, unless the limit is hard. */
export function linkSite({ filters }: Scenario, { spare, penalty }: Pick<Arc, "spare" | "penalty">): Site {
  const overload = { filter: filters.length, capacity: 1, price: penalty, most: Infinity, uses: [], divisible: true };
  return { offers: penalty < Infinity ? [overload] : [], room: [], running: spare };
}

/** The filters and the overloads that some counts stand for. */
export function purchasesOf(instance: Instance, counts: Counts): Pick<Candidate, "added" | "overloads"> {
  const { nodes, protect } = instance.scenario;
  const [added, overloads]: [Placement[], Overload[]] = [[], []];
  for (const [node, mix] of [...counts].sort(([a], [b]) => a - b)) {
    const link = linkAt(instance, node);
    if (!link) added.push(...placementsAt(instance, node, mix));
    else if (mix[0] > 0)
      overloads.push({ from: nodes[link.from].id, to: nodes[link.to].id, rate: Number(mix[0].toPrecision(12)) });
  }
  return { added, ...(protect === "links" && { overloads }) };
}

export function costOfCounts({ sites }: Instance, counts: Counts): number {
  let cost = 0;
  for (const [node, mix] of counts) cost += mixCost(sites[node], mix);
  return cost;
}

/** Its cost and its penalties, at the scenario's own prices. */
export function objectiveOfCandidate({ scenario, links }: Instance, { added, overloads = [] }: Candidate): number {
  const ends = ({ from, to }: Arc): string => JSON.stringify([scenario.nodes[from].id, scenario.nodes[to].id]);
  const penalties = new Map(overloads.length > 0 ? links.map((link) => [ends(link), link.penalty]) : []);
  const fines = overloads.map(({ from, to, rate }) => rate * (penalties.get(JSON.stringify([from, to])) as number));
  return fines.reduce((sum, fine) => sum + fine, costOf(scenario, added));
}
