// Tiny `pooled` scenarios with threats, losses and packets, and their answers by exhaustive search.

import { leakProver } from "../../check/leak/prover.js";
import { withEntryNodes } from "../../domain/cases.js";
import { Random } from "../../search/common/random.js";
import { drawScenario, everyLoss, everyThreat, phi, quotasIn } from "../drawn-cases.js";

/**
 * With room for so few filters that every placement can be listed. Some of them already run in one draw of three,
 * and in one of five the attacks have a second source.
 */
export function drawProblem(seed) {
  const random = new Random(seed + 1000);
  const drawn = drawScenario(seed, { bandwidths: true });
  const rooms = random.shuffled([2, 1, 1, random.below(2), 0, 0].slice(0, drawn.nodes.length));
  const widened = (attack) => ({ ...attack, sources: [...new Set([attack.source, "n1"])] });
  const scenario = {
    ...drawn,
    attacks: seed % 5 === 0 ? drawn.attacks.map(widened) : drawn.attacks,
    nodes: drawn.nodes.map((node, at) => ({ ...node, resources: { cpu: rooms[at] }, costFactor: 1 + random.below(2) })),
    filters: drawn.filters.map((filter) => ({ ...filter, cost: filter.capacity })),
  };
  const running = { node: `n${rooms.indexOf(1 + random.below(2))}`, filter: ["f", "g"][random.below(2)], count: 1 };
  return { scenario, existing: random.below(3) === 0 ? [running] : [] };
}

function product(lists) {
  return lists.reduce((all, list) => all.flatMap((start) => list.map((end) => [...start, ...end])), [[]]);
}

export function everyPlacement({ nodes, filters }, existing) {
  const mixes = (node, [filter, ...others], room) =>
    filter
      ? Array.from({ length: room + 1 }, (_, count) => count).flatMap((count) =>
          mixes(node, others, room - count).map((rest) => [
            { node: node.id, filter: filter.id, count, cost: count * filter.cost * node.costFactor },
            ...rest,
          ]),
        )
      : [[]];
  const roomAt = ({ id, resources }) => resources.cpu - existing.filter(({ node }) => node === id).length;
  return product(nodes.map((node) => mixes(node, filters, roomAt(node)))).map((added) => ({
    cost: added.reduce((sum, { cost }) => sum + cost, 0),
    placements: [...existing, ...added].filter(({ count }) => count > 0),
  }));
}

/** Each case of some placements: a scenario with that threat as its attacks, and the filters that still work. */
export function everyCase(scenario, placements) {
  const { threats: _, survive: __, ...plain } = scenario;
  const oneWay = plain.directed ? [] : plain.links.map((link) => ({ ...link, from: link.to, to: link.from }));
  const opened = ({ sources, targets, ...attack }) => ({
    ...plain,
    directed: true,
    nodes: [...plain.nodes, { id: "in", resources: {} }, { id: "out", resources: {} }],
    links: [
      ...plain.links,
      ...oneWay,
      ...sources.map((to) => ({ from: "in", to })),
      ...targets.map((from) => ({ from, to: "out" })),
    ],
    attacks: [{ ...attack, source: "in", target: "out" }],
  });
  return everyThreat(scenario).flatMap((threat) =>
    everyLoss(scenario, placements).map((lost) => ({
      threat,
      lost,
      alone: threat.attacks ? { ...plain, attacks: threat.attacks } : opened(threat),
      working: placements.filter(({ node }) => !lost.includes(node)),
    })),
  );
}

/** Every way to hand out all the filters' time in whole Mbps. With one target and vector, that is a single deal. */
export function everyDeal({ filters, attacks }, working) {
  const holders = attacks.filter(
    (attack, at) =>
      at === attacks.findIndex(({ target, vector }) => target === attack.target && vector === attack.vector),
  );
  const deals = (node, type, time, [holder, ...others]) => {
    const stops = phi(type, holder, attacks);
    const most = Math.floor(time * stops + 1e-9);
    const rates = others.length > 0 ? Array.from({ length: most + 1 }, (_, rate) => rate) : [most];
    return rates.flatMap((rate) =>
      (others.length > 0 ? deals(node, type, time - (rate && rate / stops), others) : [[]]).map((rest) => [
        { node, target: holder.target, vector: holder.vector, rate },
        ...rest,
      ]),
    );
  };
  const typeOf = (id) => filters.find((filter) => filter.id === id);
  return product(working.map(({ node, filter, count }) => deals(node, typeOf(filter), count, holders)));
}

export function exactLeakOf(alone, quotas, solver) {
  return leakProver({ scenario: withEntryNodes(alone) }, "pooled", solver)(quotas, { seconds: 60 }).leak;
}

/** What the exact attacker gets past a plan's own quotas, in the worst of all its cases. */
export function worstCaseLeak(scenario, plan, solver) {
  const leaks = everyCase(scenario, plan.placements).map(({ threat, lost, alone, working }) => {
    const quotas = threat.attacks ? quotasIn({ cases: [], ...plan }, threat.id, lost) : everyDeal(alone, working)[0];
    return exactLeakOf(alone, quotas, solver);
  });
  return Math.max(...leaks);
}
