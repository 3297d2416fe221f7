import { expect, test } from "vitest";
import { exportPlan } from "../../api/export.js";
import { linkLoads } from "../../check/cases/protection.js";
import { sourcesOf } from "../../domain/scenario.js";
import { Random } from "../../search/common/random.js";
import { deployedLoads, podsIn } from "../../testing/deployed-filters.js";
import { drawRouted } from "../../testing/drawn-cases.js";

const SEEDS = Array.from({ length: 100 * Number(process.env.SCRUBPLAN_RUNS ?? 1) }, (_, seed) => seed + 1);
/** In Mbps. Each pod's limits are rounded to a bit. */
const ROUNDING = 1e-3;

/** Three attacks, with filters that have no time to spare. The plan states each overload that the check finds. */
function drawTight(seed, random) {
  const drawn = drawRouted(seed);
  const ids = drawn.nodes.map(({ id }) => id);
  const pick = (items) => items[random.below(items.length)];
  const attacks = ["a", "b", "c"].map((id) => {
    const sources = [...new Set([pick(ids), pick(ids)])];
    return { id, source: sources[0], sources, target: pick(ids.slice(-2)), rate: 1 + random.below(4) };
  });
  // With a threat it is a standing plan, whose filters may stand by.
  const threats = seed % 2 ? [{ id: "small", sources: [ids[0]], targets: [attacks[0].target], rate: 1 }] : [];
  const filters = [{ id: "f", capacity: 1, cost: 1, uses: {} }];
  const scenario = { ...drawn, filters, attacks, threats, survive: 0 };
  const quotas = attacks
    .flatMap(({ id, target, rate }) =>
      ids.map((node) => ({ node, attack: id, rate: node === target ? rate : random.below(3) })),
    )
    .filter(({ rate }) => rate > 0);
  const countAt = (node) => quotas.reduce((sum, quota) => sum + (quota.node === node ? quota.rate : 0), 0);
  const placements = ids.map((node) => ({ node, filter: "f", count: countAt(node) })).filter(({ count }) => count > 0);
  const stated = linkLoads(scenario, { placements, quotas });
  const overloads = stated
    .map(({ from, to, offered, bandwidth, load }) => ({ from, to, rate: offered + load - bandwidth }))
    .filter(({ rate }) => rate > 0);
  return { scenario, stated, plan: { model: "full", placements, quotas, overloads } };
}

/** Converged forwarding in one state of the network: gives the next hops from a node toward a target. */
function drawForwarding({ nodes, links, directed, routing, failures }, random, targets) {
  const candidates = [undefined, ...links, ...nodes.map(({ id }) => id).filter((id) => !targets.includes(id))];
  const down = routing === "igp" && failures ? candidates[random.below(candidates.length)] : undefined;
  const arcs = links
    .filter((link) => ![link, link.from, link.to].includes(down))
    .flatMap((link) => (directed ? link : [link, { ...link, from: link.to, to: link.from }]))
    .map((arc) => (routing === "igp" ? arc : { ...arc, metric: 1 + random.below(3) }));
  const distance = (node, target, hops = nodes.length) =>
    node === target
      ? 0
      : Math.min(
          ...arcs.map(({ from, to, metric }) =>
            from === node && hops > 1 ? metric + distance(to, target, hops - 1) : Infinity,
          ),
        );
  const far = Object.fromEntries(
    targets.map((target) => [target, Object.fromEntries(nodes.map(({ id }) => [id, distance(id, target)]))]),
  );
  return (node, target) =>
    arcs.filter(
      ({ from, to, metric }) =>
        from === node && far[target][to] < Infinity && far[target][to] + metric === far[target][node],
    );
}

test("split traffic that meets the exported limits loads no link beyond what the plan says", async () => {
  let reached = 0;
  for (const seed of SEEDS) {
    const random = new Random(seed);
    const pick = (items) => items[random.below(items.length)];
    const { scenario, stated, plan } = drawTight(seed, random);
    const { text } = await exportPlan(scenario, plan, { format: "kubernetes" });
    expect(text).toContain("The limits keep protected links clear");
    const pods = podsIn(text);
    const offered = new Map(stated.map(({ from, to, offered }) => [`${from}>${to}`, offered]));
    for (let round = 0; round < 10; round++) {
      const nextHops = drawForwarding(scenario, random, [...new Set(scenario.attacks.map(({ target }) => target))]);
      const parcels = scenario.attacks.flatMap((attack) =>
        Array.from({ length: attack.rate }, () => {
          const route = [pick(sourcesOf(attack))];
          const onward = () => nextHops(route.at(-1), attack.target);
          while (onward().length > 0) route.push(pick(onward()).to);
          return [{ ...attack, packetSize: 125 }, route];
        }).filter(([, route]) => route.at(-1) === attack.target),
      );
      const { leak, loads } = deployedLoads(scenario, pods, random.shuffled(parcels));
      expect(leak, `seed ${seed}`).toBeLessThan(ROUNDING);
      for (const [link, load] of Object.entries(loads).filter(([name]) => name.includes(">"))) {
        expect(load, `seed ${seed}, ${link}`).toBeLessThan((offered.get(link) ?? 0) + ROUNDING);
        if (load === offered.get(link)) reached++;
      }
    }
  }
  expect(reached).toBeGreaterThan(SEEDS.length);
});

test("filters without quotas are refused where limits must keep to routes or links, but not for the service", async () => {
  const { scenario, plan } = drawTight(2, new Random(2));
  const exported = (options) =>
    exportPlan(scenario, { placements: plan.placements }, { format: "kubernetes", ...options });
  await expect(exported({})).rejects.toThrow(/no quotas.*--existing/);
  expect((await exported({ service: "https://service.invalid" })).text).toContain("kind: Deployment");
});

test("filters that could stop everything stand by, unless a link needs them to serve one target first", async () => {
  const ids = ["border", "shop", "bank"];
  const scenario = {
    directed: true,
    nodes: ids.map((id) => ({ id, resources: {} })),
    links: [
      { from: "border", to: "shop", bandwidth: 1, load: 1 },
      { from: "border", to: "bank", bandwidth: 9 },
    ],
    filters: [{ id: "f", capacity: 1, cost: 1, uses: {} }],
    attacks: ["shop", "bank"].map((target) => ({ id: target, source: "border", target, rate: 1 })),
    threats: [{ id: "any", sources: ["border"], targets: ["bank"], rate: 1 }],
  };
  const plan = {
    placements: ids.map((node) => ({ node, filter: "f", count: 1 })),
    quotas: [
      { node: "border", attack: "shop", rate: 1 },
      { node: "bank", attack: "bank", rate: 1 },
    ],
  };
  const atBorder = async (protect) =>
    podsIn((await exportPlan({ ...scenario, protect }, plan, { format: "kubernetes" })).text)[0].limits;
  expect([await atBorder("targets"), await atBorder("links")]).toMatchObject([[], [{ target: "shop" }]]);
});
