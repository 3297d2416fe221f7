// Tiny scenarios with threats, losses and packets, plans drawn at random for them, and their judgement by listing.
import { Random } from "../search/common/random.js";
import { everyRoute } from "./tiny/tiny-scenarios.js";

/** Packets of 125 bytes are a kilobit each, so every φ here is a whole number of Mbps. */
export function drawScenario(seed, { bandwidths = false } = {}) {
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const some = (most, make) => Array.from({ length: 1 + random.below(most) }, (_, at) => make(at));
  const ids = Array.from({ length: 3 + random.below(4) }, (_, at) => `n${at}`);
  const [directed, timed] = [random.next() < 0.3, random.next() < 0.5];
  const pairs = [
    ...ids.slice(1).map((id, at) => [ids[random.below(at + 1)], id]),
    ...some(3, () => [pick(ids), pick(ids)]),
  ];
  const distinct = new Map(pairs.filter(([a, b]) => a !== b).map((pair) => [String(pair.toSorted()), pair]));
  const traffic = () => ({ rate: 1 + random.below(4), packetSize: pick([125, 250]), vector: pick([undefined, "syn"]) });
  const attacks = () =>
    some(2, (at) => ({ id: `a${at}`, source: pick(ids), target: pick(ids.slice(-2)), ...traffic() }));
  const few = () => [...new Set(some(2, () => pick(ids)))];
  return {
    directed,
    nodes: ids.map((id) => ({ id, resources: { cpu: 9 }, riskGroup: pick([undefined, undefined, "east", "n0"]) })),
    links: [...distinct.values()].map(([from, to]) => ({
      from,
      to,
      ...(bandwidths && { bandwidth: pick([1, 2, 3, 9]) }),
    })),
    filters: [
      { id: "f", capacity: 3, cost: 1, uses: { cpu: 1 }, ...(timed && { packets: 1000 }) },
      { id: "g", capacity: 2, cost: 1, uses: { cpu: 1 }, ...(timed && { stops: ["syn"] }) },
    ],
    attacks: random.next() < 0.5 ? attacks() : [],
    threats: some(2, (at) =>
      random.next() < 0.5
        ? { id: `t${at}`, attacks: attacks() }
        : { id: `t${at}`, sources: few(), targets: few(), ...traffic() },
    ),
    survive: random.below(2),
  };
}

/** The same, with metrics, loads, protected links and attacks whose ingress is unknown. */
export function drawRouted(seed) {
  const scenario = drawScenario(seed, { bandwidths: true });
  const random = new Random(seed + 1e6);
  const pick = (items) => items[random.below(items.length)];
  const spread = (attack) =>
    random.next() < 0.5 ? attack : { ...attack, sources: [...new Set([attack.source, pick(scenario.nodes).id])] };
  return {
    ...scenario,
    routing: pick(["any", "igp", "igp"]),
    failures: random.below(2),
    protect: "links",
    linkPenalty: 0.5,
    links: scenario.links.map((link) => ({ ...link, metric: pick([1, 1, 2]), load: pick([0, 1]) })),
    attacks: scenario.attacks.map(spread),
    threats: scenario.threats.map((each) => (each.attacks ? { ...each, attacks: each.attacks.map(spread) } : each)),
  };
}

export const isTimed = ({ filters }) => filters.some(({ packets, stops }) => packets || stops);

/** What one filter stops of an attack that comes with `others`. */
export function phi(filter, attack, others = [attack]) {
  if (filter.stops && !filter.stops.includes(attack.vector)) return 0;
  const alike = others.filter(({ target, vector }) => target === attack.target && vector === attack.vector);
  const size = Math.min(...alike.map(({ packetSize }) => packetSize));
  return Math.min(filter.capacity, ((filter.packets ?? Infinity) * size * 8) / 1e6);
}

export function everyThreat({ attacks, threats = [] }) {
  return [...(attacks.length > 0 ? [{ attacks }] : []), ...threats];
}

/** No loss, and then each loss that takes a filter. */
export function everyLoss({ nodes, survive }, placements) {
  const holding = nodes.filter(({ id }) => placements.some(({ node }) => node === id));
  const groupOf = (a) => holding.filter((b) => b === a || (a.riskGroup && b.riskGroup === a.riskGroup));
  const groups = holding.filter((node) => groupOf(node)[0] === node).map((node) => groupOf(node).map(({ id }) => id));
  return [[], ...(survive ? groups : [])];
}

/**
 * Quotas that always fit the filters. With `thin` above 0 some are left out, and the plan may not hold. With `zeros`
 * those are listed as 0, so that no filter is judged as standing by.
 */
export function drawPlan(scenario, seed, { model = "full", thin = 0.1, most = 4, zeros = false } = {}) {
  const random = new Random(seed);
  const placements = scenario.nodes
    .filter(() => random.next() > thin)
    .flatMap(({ id: node }) => scenario.filters.map(({ id }) => ({ node, filter: id, count: 1 + random.below(most) })));
  const deal = (attacks, lost) =>
    placements
      .filter(({ node }) => !lost.includes(node))
      .flatMap(({ node, filter, count }) =>
        attacks.map((attack) => {
          const stops = phi(scenario.filters[filter === "f" ? 0 : 1], attack, attacks);
          const holder = model === "pooled" ? { target: attack.target, vector: attack.vector } : { attack: attack.id };
          const rate = random.next() > thin ? Math.floor((count * stops) / attacks.length) : 0;
          return { node, ...holder, ...(isTimed(scenario) && { filter }), rate };
        }),
      )
      .filter(({ rate }) => zeros || rate > 0);
  const cases = everyThreat(scenario).flatMap(({ id: threat, attacks }) =>
    everyLoss(scenario, placements)
      .filter((lost) => attacks && (lost.length > 0 ? random.next() < 0.4 : threat))
      .map((lost) => ({ threat, ...(lost.length > 0 && { lost }), quotas: deal(attacks, lost) })),
  );
  return { model, placements, quotas: deal(scenario.attacks, []), cases };
}

export function quotasIn(plan, threat, lost) {
  const listed = (without) =>
    plan.cases.find((each) => each.threat === threat && `${each.lost ?? ""}` === `${without}`);
  const { quotas } = listed(lost) ?? listed([]) ?? plan;
  return quotas.filter(({ node }) => !lost.includes(node));
}

export function stoppedOn(scenario, placements, threat, route, lost) {
  const typeOf = (id) => scenario.filters.find((filter) => filter.id === id);
  return placements
    .filter(({ node }) => route.includes(node) && !lost.includes(node))
    .reduce((sum, { filter, count }) => sum + count * phi(typeOf(filter), threat), 0);
}

/** Every route of every case of a `full` plan, with the filtering that it meets. */
export function everyCaseRoute(scenario, plan) {
  return everyThreat(scenario).flatMap((threat) =>
    everyLoss(scenario, plan.placements).flatMap((lost) => {
      const { id, sources, targets, rate } = threat;
      const attacks =
        threat.attacks ?? sources.flatMap((source) => targets.map((target) => ({ source, target, rate })));
      return attacks.flatMap((attack) =>
        everyRoute(scenario, attack).map((route) => {
          const filtered = sources
            ? stoppedOn(scenario, plan.placements, threat, route, lost)
            : quotasIn(plan, id, lost)
                .filter((quota) => quota.attack === attack.id && route.includes(quota.node))
                .reduce((sum, quota) => sum + quota.rate, 0);
          return { threat: id, lost, attack: attack.id, rate: attack.rate, route, filtered };
        }),
      );
    }),
  );
}
