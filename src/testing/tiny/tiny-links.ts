import fc from "fast-check";
import { arcFinder, arcsOf, isRouted } from "../../domain/arc-sets/arcs.js";
import { LinearModel } from "../../solver/linear-model.js";
import { stopped, tinyStanding } from "./tiny-standing.js";

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const link = fc.record({
  metric: fc.integer({ min: 0, max: 3 }),
  reverseMetric: maybe(undefined, 1, 4),
  bandwidth: maybe(3, 6, 10, 14, 20),
  share: fc.constantFrom(0, 0, 0.25, 1),
  penalty: maybe(undefined, undefined, 0, 0.5, 4),
});

/** Tiny scenarios with routes, protected links and attacks with sources. Half of them have one case only. */
export const tinyLinks = fc
  .record({
    base: tinyStanding,
    oneCase: fc.boolean(),
    routing: fc.constantFrom("any", "igp"),
    failures: fc.constantFrom(0, 1),
    protect: fc.constantFrom("links", "links", "links", "targets"),
    linkPenalty: maybe(0.3, 2),
    links: fc.array(link, { minLength: 10, maxLength: 10 }),
    others: fc.array(maybe(undefined, 0, 1, 2), { minLength: 3, maxLength: 3 }),
  })
  .map(({ base, oneCase, links, others, linkPenalty, ...keys }) => {
    const unit = base.filters[0].capacity / 16;
    const spread = (attacks) =>
      attacks.map((attack, at) => {
        const other = base.nodes[others[at]]?.id;
        return other && other !== attack.source ? { ...attack, sources: [attack.source, other] } : attack;
      });
    const scenario = {
      ...base,
      ...keys,
      linkPenalty: linkPenalty && linkPenalty / unit,
      links: base.links.map((ends, at) => {
        const { bandwidth, share, penalty, ...metrics } = links[at];
        const limits = bandwidth && { bandwidth: bandwidth * unit, load: share * bandwidth * unit };
        return { ...ends, ...metrics, ...limits, penalty: penalty && penalty / unit };
      }),
      attacks: spread(base.attacks),
      threats: base.threats?.map((threat) =>
        threat.attacks ? { ...threat, attacks: spread(threat.attacks) } : threat,
      ),
      ...(oneCase && base.attacks.length > 0 && { threats: undefined, survive: 0 }),
    };
    return JSON.parse(JSON.stringify(scenario));
  });

/** Every simple path over the arcs from a source, whatever its end. */
function everyPath(arcs, sources) {
  const paths = sources.map((source) => [source]);
  for (const path of paths) {
    for (const { from, to } of arcs) if (from === path.at(-1) && !path.includes(to)) paths.push([...path, to]);
  }
  return paths;
}

/** A linear programme with a row for every path in every case. Its minimum is the least penalty for the counts. */
function penaltyModel(scenario) {
  const { nodes, filters, threats = [], survive } = scenario;
  const indexOf = (id) => nodes.findIndex((node) => node.id === id);
  const model = new LinearModel();
  const counts = nodes.map(() => filters.map(() => model.addVariable()));
  const arcs = arcsOf(scenario);
  const arcsTo = isRouted(scenario) ? arcFinder(scenario, arcs) : () => arcs.keys();
  const overloads = arcs.map(({ penalty }) => model.addVariable(penalty < Infinity ? { cost: penalty } : { upper: 0 }));
  const together = [{ attacks: scenario.attacks }, ...threats].flatMap((threat) =>
    threat.attacks ? [threat.attacks] : threat.targets.map((target) => [{ ...threat, target }]),
  );
  for (const lost of ["nothing", ...new Set(survive ? nodes.map(({ id, riskGroup }) => riskGroup ?? id) : [])]) {
    for (const attacks of together) {
      const times = counts.map((here) => here.map((count) => model.atMost([[count, -1]], 0)));
      const rooms = arcs.map(({ spare }, arc) => model.atMost([[overloads[arc], -1]], spare));
      for (const attack of attacks) {
        const alike = attacks.filter(({ target, vector }) => target === attack.target && vector === attack.vector);
        const size = Math.min(...alike.map(({ packetSize = 64 }) => packetSize));
        const tolls = nodes.map(({ id, riskGroup }, node) =>
          ((riskGroup ?? id) === lost ? [] : filters).map((filter, type) => {
            const time = model.addVariable();
            model.addTerm(times[node][type], [time, 1]);
            return [time, stopped(filter, attack.vector, size) / attack.rate];
          }),
        );
        const [sources, target] = [(attack.sources ?? [attack.source]).map(indexOf), indexOf(attack.target)];
        const own = [...arcsTo(sources, target)];
        const offered = new Map(own.map((arc) => [arc, model.addVariable()]));
        for (const [arc, share] of offered) model.addTerm(rooms[arc], [share, attack.rate]);
        for (const path of everyPath(
          own.map((arc) => arcs[arc]),
          sources,
        )) {
          const met = path.flatMap((node) => tolls[node]);
          if (path.at(-1) === target) model.atLeast(met, 1);
          for (const [arc, share] of offered)
            if (arcs[arc].from === path.at(-1)) model.atLeast([...met, [share, 1]], 1);
        }
      }
    }
  }
  return { model, counts };
}

/** The least of cost and penalties, or Infinity: it tries every mix at every site. */
export function bruteForceObjective(scenario, solver) {
  const { nodes, filters } = scenario;
  const { model, counts } = penaltyModel(scenario);
  const session = solver.open(model);
  const limit = (node, mix) => mix.forEach((count, type) => void session.setBounds(counts[node][type], 0, count));
  const loosen = (node) =>
    limit(
      node,
      filters.map(({ uses }) => Math.floor(nodes[node].resources.cpu / uses.cpu)),
    );
  let best = Infinity;
  function choose(node, cost) {
    const objective = cost + session.solve().objective;
    if (objective >= best - 1e-9) return;
    if (node === nodes.length) best = objective;
    let mixes = node < nodes.length ? [[]] : [];
    for (const _ of filters) mixes = mixes.flatMap((mix) => [0, 1, 2, 3].map((count) => [...mix, count]));
    for (const mix of mixes) {
      const total = (each) => mix.reduce((sum, count, type) => sum + count * each(filters[type]), 0);
      if (total(({ uses }) => uses.cpu) > nodes[node].resources.cpu) continue;
      limit(node, mix);
      choose(node + 1, cost + total((filter) => filter.cost) * nodes[node].costFactor);
    }
    if (node < nodes.length) loosen(node);
  }
  for (const node of nodes.keys()) loosen(node);
  choose(0, 0);
  session.dispose();
  return best;
}
