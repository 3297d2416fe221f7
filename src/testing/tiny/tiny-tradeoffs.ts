// Tiny scenarios, and their answers by exhaustive search. Rates are small whole numbers, so routings can be listed.
import fc from "fast-check";

/** Filters stop 1 or 2. With `targets` above 1, attacks may go to different nodes. */
export function tinyScenarios({ targets, forwarding }) {
  const node = fc.record({
    room: fc.integer({ min: 0, max: 2 }),
    costFactor: fc.integer({ min: 1, max: 2 }),
    limit: fc.integer({ min: 1, max: 5 }),
  });
  const attack = fc.record({
    source: fc.integer({ min: 0, max: 4 }),
    target: fc.integer({ min: 0, max: targets - 1 }),
    rate: fc.integer({ min: 1, max: 4 }),
  });
  return fc
    .record({
      nodes: fc.array(node, { minLength: 5, maxLength: 5 }),
      parents: fc.tuple(...[0, 1, 2, 3].map((most) => fc.nat(most))),
      chords: fc.array(fc.tuple(fc.nat(4), fc.nat(4)), { maxLength: 3 }),
      bandwidths: fc.array(fc.constantFrom(1, 1, 2, 2, 3, undefined), { minLength: 7, maxLength: 7 }),
      attacks: fc.array(attack, { minLength: 2, maxLength: 2 }),
      capacity: fc.integer({ min: 1, max: 2 }),
    })
    .map(({ nodes, parents, chords, bandwidths, attacks, capacity }) => {
      const pairs = [...parents.map((parent, at) => [parent, at + 1]), ...chords].filter(([a, b]) => a !== b);
      const distinct = new Map(pairs.map((pair) => [String([...pair].sort()), pair]));
      return {
        directed: false,
        nodes: nodes.map(({ room, costFactor, limit }, at) => ({
          id: `n${at}`,
          resources: { cpu: room },
          costFactor,
          ...(forwarding && { forwarding: limit }),
        })),
        links: [...distinct.values()].map(([a, b], at) => ({ from: `n${a}`, to: `n${b}`, bandwidth: bandwidths[at] })),
        filters: [{ id: "f", capacity, cost: 2, uses: { cpu: 1 } }],
        attacks: attacks.map(({ source, target, rate }, at) => ({
          id: `a${at}`,
          source: `n${source}`,
          target: `n${target}`,
          rate,
        })),
      };
    });
}

/** The same, where the first attack may also enter at two more nodes. */
export function withSeveralSources(scenarios) {
  return fc.tuple(scenarios, fc.nat(4), fc.nat(4)).map(([scenario, ...more]) => {
    const [first, ...others] = scenario.attacks;
    const sources = [...new Set([first.source, ...more.map((node) => `n${node}`)])];
    return { ...scenario, attacks: [{ ...first, sources }, ...others] };
  });
}

export function routesOf({ links, directed }, { source, sources = [source], target }) {
  const walk = (route) => {
    const end = route.at(-1);
    if (end === target) return [route];
    const next = links.flatMap(({ from, to }) => (from === end ? [to] : to === end && !directed ? [from] : []));
    return next.filter((node) => !route.includes(node)).flatMap((node) => walk([...route, node]));
  };
  return sources.flatMap((start) => walk([start]));
}

/** Everything that can hold a quota, as the fields that name it. */
export function ownersOf(scenario, model) {
  const { attacks } = scenario;
  if (model === "pooled") return [...new Set(attacks.map(({ target }) => target))].map((target) => ({ target }));
  if (model === "node-arc") return attacks.map(({ id }) => ({ attack: id }));
  return attacks.flatMap((attack) => routesOf(scenario, attack).map((route) => ({ attack: attack.id, route })));
}

/**
 * The worst leak over routings in whole units, against whole quotas. Each unit of an attack stays at home or takes a
 * route. A filter takes the first units that reach it, and in node-arc and pooled they go no further.
 */
export function worstWholeLeak(scenario, model, quotas) {
  const limits = new Map(scenario.nodes.map(({ id, forwarding }) => [id, forwarding ?? Infinity]));
  for (const { from, to, bandwidth = Infinity } of scenario.links) {
    limits.set(`${from}>${to}`, bandwidth);
    if (!scenario.directed) limits.set(`${to}>${from}`, bandwidth);
  }
  const keyOf = (node, { attack, target, vector, route }) =>
    `${node} ${{ pooled: `${target} ${vector}`, "node-arc": attack, "arc-path": `${attack} ${route}` }[model]}`;
  const left = new Map();
  for (const quota of quotas)
    left.set(keyOf(quota.node, quota), (left.get(keyOf(quota.node, quota)) ?? 0) + quota.rate);
  const choices = scenario.attacks.flatMap((attack, at) =>
    routesOf(scenario, attack).map((route) => ({
      at,
      route,
      keys: route.map((node) => keyOf(node, { ...attack, attack: attack.id, route })),
    })),
  );
  const unsent = scenario.attacks.map(({ rate }) => rate);
  const seen = new Map();
  const best = () => {
    const state = `${unsent} ${[...limits.values()]} ${[...left.values()]}`;
    if (seen.has(state)) return seen.get(state);
    let most = 0;
    for (const { at, route, keys } of choices) {
      if (unsent[at] === 0) continue;
      const stop = keys.findIndex((key) => left.get(key) > 0);
      const travelled = stop < 0 || model === "arc-path" ? route : route.slice(0, stop + 1);
      const used = travelled.flatMap((node, hop) => (hop > 0 ? [node, `${route[hop - 1]}>${node}`] : [node]));
      if (used.some((key) => limits.get(key) < 1)) continue;
      const take = (amount) => {
        unsent[at] -= amount;
        for (const key of used) limits.set(key, limits.get(key) - amount);
        if (stop >= 0) left.set(keys[stop], left.get(keys[stop]) - amount);
      };
      take(1);
      most = Math.max(most, (stop < 0 ? 1 : 0) + best());
      take(-1);
    }
    seen.set(state, most);
    return most;
  };
  return best();
}

/** Every plan that hands out all of its capacity in whole units. */
export function wholePlans(scenario, model) {
  const [{ capacity, cost }] = scenario.filters;
  const deals = (units, owners) =>
    owners.length === 0 || units === 0
      ? [[]]
      : Array.from({ length: units + 1 }, (_, rate) => rate)
          .filter((rate) => owners.length > 1 || rate === units)
          .flatMap((rate) =>
            deals(units - rate, owners.slice(1)).map((rest) => (rate > 0 ? [{ ...owners[0], rate }, ...rest] : rest)),
          );
  let plans = [{ cost: 0, quotas: [] }];
  for (const { id, resources, costFactor } of scenario.nodes) {
    const owners = ownersOf(scenario, model).filter(({ route }) => !route || route.includes(id));
    const here = Array.from({ length: resources.cpu + 1 }, (_, count) =>
      deals(count * capacity, owners).map((deal) => ({
        cost: count * cost * costFactor,
        quotas: deal.map((quota) => ({ node: id, ...quota })),
      })),
    ).flat();
    if (plans.length * here.length > 1500) return undefined;
    plans = plans.flatMap((plan) =>
      here.map((site) => ({ cost: plan.cost + site.cost, quotas: [...plan.quotas, ...site.quotas] })),
    );
  }
  return plans;
}

/** The same scenario with every rate multiplied. */
export function scaled(scenario, factor) {
  const times = (rate) => (rate === undefined ? undefined : rate * factor);
  return {
    ...scenario,
    nodes: scenario.nodes.map((node) => ({ ...node, forwarding: times(node.forwarding) })),
    links: scenario.links.map((link) => ({ ...link, bandwidth: times(link.bandwidth) })),
    filters: scenario.filters.map((filter) => ({ ...filter, capacity: times(filter.capacity) })),
    attacks: scenario.attacks.map((attack) => ({ ...attack, rate: times(attack.rate) })),
  };
}

export const KINDS = [1, 3].flatMap((targets) => [false, true].map((forwarding) => ({ targets, forwarding })));
export const TRADEOFF_MODELS = ["node-arc", "pooled", "arc-path"];

/** Seeded. SCRUBPLAN_RUNS multiplies the number of runs, for a longer soak. */
export function runs(count) {
  return { numRuns: count * Number(process.env.SCRUBPLAN_RUNS ?? 1), seed: 2019, endOnFailure: true };
}

export const goals = fc.oneof(
  fc.record({ kind: fc.constant("penalty"), value: fc.constantFrom(1.5, 3, 5, 9) }),
  fc.record({ kind: fc.constant("budget"), value: fc.nat(10) }),
  fc.record({ kind: fc.constant("max-leak"), value: fc.nat(3) }),
  fc.constant({ kind: "least-leak" }),
);
