import fc from "fast-check";
import { expect, test } from "vitest";
import { plan } from "../../api/plan.js";
import { withConfirmedReasons } from "../../runtime/confirmed-reasons.js";
import { loadSolver } from "../../solver/highs.js";
import { drawRouted } from "../../testing/drawn-cases.js";
import { bruteForceStandingCost, tinyStanding } from "../../testing/tiny/tiny-standing.js";
import { confirmsNoPlan } from "./confirm.js";

const solver = await loadSolver();
const anyReason = { attacks: [], nodes: [], message: "" };
const confirms = (scenario, existing = [], reason = anyReason) =>
  confirmsNoPlan({ scenario, existing }, reason, solver, 60);

test("it confirms exactly what brute force finds, whatever the reason says", () => {
  const seen = { none: 0, some: 0 };
  const property = fc.property(tinyStanding, fc.nat(31), (scenario, mask) => {
    const none = bruteForceStandingCost(scenario, solver) === Infinity;
    const nodes = scenario.nodes.map(({ id }) => id).filter((_, at) => mask & (1 << at));
    const reason = { attacks: scenario.attacks.map(({ id }) => id), nodes, lost: nodes, message: "" };
    expect(confirms(scenario, [], reason)).toBe(none);
    seen[none ? "none" : "some"]++;
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(Math.min(seen.none, seen.some)).toBeGreaterThan(20);
}, 120_000);

test("with routes and hard limits on links, it confirms exactly where the search has no plan", async () => {
  const seen = new Set();
  for (let seed = 1; seed <= 80; seed++) {
    const drawn = drawRouted(seed);
    const nodes = drawn.nodes.map((node, at) => ({ ...node, resources: { cpu: (seed + at) % 4 } }));
    const scenario = { ...drawn, nodes, linkPenalty: undefined };
    const { status } = await plan(scenario, { threads: 1 });
    expect(status, `seed ${seed}`).toBe(confirms(scenario) ? "infeasible" : "optimal");
    seen.add(status);
  }
  expect(seen.size).toBe(2);
}, 120_000);

const pair = (more = {}) => ({
  directed: false,
  nodes: [3, 20].map((cpu, at) => ({ id: "st"[at], resources: { cpu } })),
  links: [{ from: "s", to: "t", bandwidth: 25, load: 10 }],
  filters: [
    { id: "f", capacity: 10, cost: 1, uses: { cpu: 2 } },
    { id: "weak", capacity: 1, cost: 1, uses: { cpu: 2 } },
  ],
  attacks: [{ id: "a", source: "s", target: "t", rate: 25 }],
  protect: "links",
  ...more,
});

test("a link is to blame only where it is a hard limit that whole filters cannot keep", () => {
  const at = (rate) => ({ attacks: [{ ...pair().attacks[0], rate }] });
  expect([at(25), at(26), { ...at(26), linkPenalty: 1 }].map((more) => confirms(pair(more)))).toEqual([
    false,
    true,
    false,
  ]);
  expect(confirms(pair(), [{ node: "s", filter: "weak", count: 1 }])).toBe(true);
});

test("a search's false claim is never passed on", () => {
  const sentBy = (scenario) => {
    const sent = [];
    const claims = (_job, _solver, { send }) => send({ type: "infeasible", reason: anyReason });
    withConfirmedReasons(claims)({ scenario, existing: [] }, solver, {
      secondsLeft: () => 60,
      send: (event) => sent.push(event.type),
    });
    return sent;
  };
  expect([sentBy(pair()), sentBy(pair({ filters: [] }))]).toEqual([[], ["infeasible"]]);
});
