import fc from "fast-check";
import { LinearModel } from "../../solver/linear-model.js";
import { everyRoute } from "./tiny-scenarios.js";

const whole = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** Scenarios with threats or losses, small enough for brute force. Half of them count packets and vectors. */
export const tinyStanding = fc
  .record({ size: whole(2, 5), directed: fc.boolean(), packets: fc.boolean(), unit: fc.constantFrom(1, 1, 0.01, 2500) })
  .chain(({ size, directed, packets, unit }) => {
    const node = whole(0, size - 1).map((index) => `n${index}`);
    const nodes = fc.uniqueArray(node, { minLength: 1, maxLength: 2 });
    const ifPackets = (arbitrary) => (packets ? maybe(arbitrary) : fc.constant(undefined));
    const traffic = {
      rate: whole(1, 16).map((rate) => rate * unit),
      packetSize: ifPackets(fc.constantFrom(100, 125, 1000)),
      vector: ifPackets(fc.constantFrom("syn", "ntp")),
    };
    const attacks = (minLength) =>
      fc
        .array(fc.record({ source: node, target: node, ...traffic }), { minLength, maxLength: 3 })
        .map((list) => list.map((attack, index) => ({ id: `a${index}`, ...attack })));
    const site = fc.record({
      resources: fc.record({ cpu: fc.constantFrom(0, 1, 2, 3, 3, 3) }),
      costFactor: fc.constantFrom(1, 1, 1.5, 0.7),
      riskGroup: fc.constantFrom(undefined, undefined, undefined, "hall"),
    });
    const filter = fc.record({
      capacity: whole(8, 24).map((rate) => rate * unit),
      cost: whole(0, 20),
      uses: fc.record({ cpu: fc.constantFrom(1, 1, 2) }),
      packets: ifPackets(whole(8, 30).map((thousands) => 1000 * thousands * unit)),
      stops: ifPackets(fc.constantFrom(undefined, ["syn"], ["syn", "ntp"])),
    });
    const threat = fc.oneof(
      fc.record({ sources: nodes, targets: nodes, ...traffic }),
      fc.record({ attacks: attacks(1) }),
    );
    return fc
      .record({
        sites: fc.array(site, { minLength: size, maxLength: size }),
        pairs: fc.array(fc.tuple(node, node), { minLength: size, maxLength: 2 * size }),
        filters: fc.array(filter, { minLength: 1, maxLength: 2 }),
        attacks: attacks(0),
        threats: fc.array(threat, { maxLength: 3 }),
        survive: fc.constantFrom(0, 1),
      })
      .map(({ sites, pairs, filters, attacks, threats, survive }) => {
        // An attack that enters at its target can survive no loss, which would leave few draws with a plan.
        const apart = (list) => list.filter(({ source, target }) => !survive || source !== target);
        const kept = threats
          .map((each, index) => ({ id: `t${index}`, ...each, ...(each.attacks && { attacks: apart(each.attacks) }) }))
          .filter(
            ({ attacks, sources, targets }) =>
              attacks?.length ?? (!survive || !sources.some((id) => targets.includes(id))),
          );
        return JSON.parse(
          JSON.stringify({
            directed,
            nodes: sites.map((fields, index) => ({ id: `n${index}`, ...fields })),
            links: [...new Set(pairs.map((pair) => String(directed ? pair : pair.toSorted())))]
              .map((pair) => pair.split(","))
              .flatMap(([from, to]) => (from === to ? [] : [{ from, to }])),
            filters: filters.map((fields, index) => ({ id: `f${index}`, ...fields })),
            attacks: apart(attacks),
            ...(kept.length > 0 && { threats: kept }),
            survive,
          }),
        );
      })
      .filter(({ threats, survive, attacks }) => threats || (survive && attacks.length > 0));
  });

export function stopped({ capacity, packets = Infinity, stops }, vector, size = 64) {
  return stops && !stops.includes(vector) ? 0 : Math.min(capacity, (packets * size * 8) / 1e6);
}

/** A linear programme over every case and route, whose minimum is minus the multiple of the threats that the counts stop. */
function factorModel(scenario) {
  const { nodes, filters, threats = [], survive } = scenario;
  const model = new LinearModel();
  const factor = model.addVariable({ cost: -1, upper: 1e6 });
  const counts = nodes.map(() => filters.map(() => model.addVariable()));
  const groups = new Set(survive ? nodes.map(({ id, riskGroup }) => riskGroup ?? id) : []);
  for (const lost of ["nothing", ...groups]) {
    for (const threat of [{ attacks: scenario.attacks }, ...threats]) {
      const times = counts.map((here) => here.map((count) => model.atMost([[count, -1]], 0)));
      for (const attack of threat.attacks ?? [threat]) {
        const alike = threat.attacks?.filter(
          ({ target, vector }) => target === attack.target && vector === attack.vector,
        );
        const size = Math.min(...(alike ?? [attack]).map(({ packetSize = 64 }) => packetSize));
        const tolls = new Map();
        nodes.forEach(({ id, riskGroup }, node) => {
          const working = (riskGroup ?? id) === lost ? [] : filters;
          const terms = working.map((filter, type) => {
            const time = model.addVariable();
            model.addTerm(times[node][type], [time, 1]);
            return [time, stopped(filter, attack.vector, size) / attack.rate];
          });
          tolls.set(id, terms);
        });
        for (const source of attack.sources ?? [attack.source]) {
          for (const target of attack.targets ?? [attack.target]) {
            for (const route of everyRoute(scenario, { source, target }))
              model.atLeast([[factor, -1], ...route.flatMap((id) => tolls.get(id))], 0);
          }
        }
      }
    }
  }
  return { model, counts };
}

const countOf = (placements, node, filter) =>
  placements.reduce((sum, each) => sum + (each.node === node.id && each.filter === filter.id ? each.count : 0), 0);

/** The largest multiple of every threat that the placements stop in every case, up to a million. */
export function bruteForceFactor(scenario, solver, placements) {
  const { model, counts } = factorModel(scenario);
  scenario.nodes.forEach((node, at) => {
    for (const [type, filter] of scenario.filters.entries())
      model.variables[counts[at][type]].upper = countOf(placements, node, filter);
  });
  return -solver.solve(model).objective;
}

/** The least cost of a standing plan, or Infinity: it tries every mix at every site. */
export function bruteForceStandingCost(scenario, solver, existing = []) {
  const { nodes, filters } = scenario;
  const { model, counts } = factorModel(scenario);
  const session = solver.open(model);
  const choices = nodes.map((node) => {
    let mixes = [[]];
    for (const filter of filters)
      mixes = mixes.flatMap((mix) => [0, 1, 2, 3].map((count) => [...mix, count + countOf(existing, node, filter)]));
    const total = (mix, each) => mix.reduce((sum, count, type) => sum + each(filters[type], count), 0);
    return mixes
      .filter((mix) => total(mix, ({ uses }, count) => count * uses.cpu) <= node.resources.cpu)
      .map((mix) => ({
        mix,
        cost: total(mix, (filter, count) => (count - countOf(existing, node, filter)) * filter.cost * node.costFactor),
      }))
      .sort((a, b) => a.cost - b.cost);
  });
  const limit = (node, mix) => mix.forEach((count, type) => void session.setBounds(counts[node][type], 0, count));
  const loosen = (node) =>
    limit(
      node,
      filters.map((_, type) => Math.max(...choices[node].map(({ mix }) => mix[type]))),
    );
  let best = Infinity;
  function choose(node, cost) {
    if (cost >= best - 1e-9 || -session.solve().objective < 1 - 1e-8) return;
    if (node === nodes.length) best = cost;
    for (const choice of choices[node] ?? []) {
      limit(node, choice.mix);
      choose(node + 1, cost + choice.cost);
    }
    if (node < nodes.length) loosen(node);
  }
  for (const node of nodes.keys()) loosen(node);
  choose(0, 0);
  session.dispose();
  return best;
}
