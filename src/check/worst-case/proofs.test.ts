import { expect, test } from "vitest";
import { plan } from "../../api/plan.js";
import { verify } from "../../api/verify.js";
import { parseResult } from "../../read/plan-file.js";
import { drawScenario } from "../../testing/drawn-cases.js";
import { DefendedCases } from "./defended-cases.js";
import { certifiedCases, confirmLeak } from "./proofs.js";

const attacks = [{ id: "a", source: "s", target: "t", rate: 100 }];
const scenario = {
  directed: false,
  nodes: ["s", "t"].map((id) => ({ id, resources: {} })),
  links: [{ from: "s", to: "t", bandwidth: 30 }],
  filters: [{ id: "f", capacity: 10, cost: 1, uses: {} }],
  attacks,
};
const quota = (node, rate) => ({ node, target: "t", rate });
const pooled = { model: "pooled", placements: [{ node: "t", filter: "f", count: 2 }], quotas: [quota("t", 20)] };
const proof = { attacks, quotas: pooled.quotas, leak: 10 };

test.each([
  ["its own proof", {}, 10, [proof], true],
  ["no proof", {}, 10, [], false],
  ["a proof of more", {}, 9, [proof], false],
  ["a proof for other attacks", {}, 10, [{ ...proof, attacks: [{ ...attacks[0], rate: 50 }] }], false],
  ["a proof for larger quotas", {}, 10, [{ ...proof, quotas: [quota("t", 25)], leak: 6 }], false],
  ["a loss that the search forgot", { survive: 1 }, 10, [proof], false],
  ["a loss that takes no more than is allowed for", { survive: 1 }, 30, [proof], true],
  ["a threat that the search forgot", { threats: [{ id: "march", attacks }] }, 10, [proof], false],
])("a search's leak with %s", (_, more, leak, proofs, holds) => {
  const { faults } = confirmLeak(new DefendedCases({ ...scenario, ...more }, pooled), leak, proofs);
  expect(faults.length === 0).toBe(holds);
});

const stream = { attack: "a", from: "s", node: "t", quotas: [{ node: "t", rate: 20 }] };
const certified = (streams, leak = 10) => ({ ...pooled, leak, certificates: [{ streams }] });

test("a certificate proves the leak with no search", async () => {
  // An aborted call starts no solver.
  const verdict = await verify(scenario, certified([stream]), { signal: AbortSignal.abort() });
  expect(verdict).toMatchObject({ valid: true, leak: 10, judged: { warnings: [] } });
});

test.each([
  ["no full link", { from: undefined }],
  ["an unknown node", { node: "moon" }],
  ["an unknown attack", { attack: "b" }],
  ["too little quota", { quotas: [{ node: "t", rate: 5 }] }],
])("a certificate with %s is rejected, and the leak is worked out anew", async (_, damage) => {
  const damaged = certified([{ ...stream, ...damage }]);
  expect(await verify(scenario, damaged)).toMatchObject({
    valid: true,
    judged: { warnings: [expect.stringMatching(/rejected/)] },
  });
  await expect(verify(scenario, damaged, { signal: AbortSignal.abort() })).rejects.toThrow(/neither proved nor broken/);
});

test("a certificate cannot count quotas that the plan does not have", async () => {
  const forged = certified([{ ...stream, quotas: [{ node: "t", rate: 30 }] }], 0);
  expect(await verify(scenario, forged)).toMatchObject({ valid: false, leak: 10 });
});

test("the certificates that plans carry read back whole, and prove their cases", async () => {
  let proved = 0;
  for (let seed = 1; seed <= 25; seed++) {
    const drawn = drawScenario(seed, { bandwidths: true });
    const made = await plan(drawn, { model: "pooled", budget: 3, threads: 1, gap: 0.2 });
    const { certificates = [] } = parseResult(JSON.parse(JSON.stringify(made)), drawn);
    expect(certificates).toEqual(made.certificates ?? []);
    for (const { own, leak } of certifiedCases(new DefendedCases(drawn, made), certificates)) {
      if (!own) continue;
      expect(leak, `seed ${seed}`).toBeLessThanOrEqual(made.leak + 1e-3);
      proved++;
    }
  }
  expect(proved).toBeGreaterThan(5);
}, 120_000);
