import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../domain/errors.js";
import {
  asAttacks,
  asCluster,
  asPlan,
  CLUSTER,
  edits,
  fileWith,
  mutated,
  NETWORKS,
  PLAN,
  TABLES,
} from "../testing/samples/reader-samples.js";
import { readScenarioOrTopology } from "./topology.js";

test.each([
  ...Object.entries(NETWORKS).map((entry) => [...entry, readScenarioOrTopology]),
  ...Object.entries(TABLES).map((entry) => [...entry, asAttacks]),
  ["plan", PLAN, asPlan],
  ["cluster", CLUSTER, asCluster],
])("a damaged %s gives a value or an input error", async (name, content, read) => {
  const path = fileWith("", name);
  const property = fc.asyncProperty(edits, async (changes) => {
    writeFileSync(path, mutated(content, changes));
    await read(path).catch((error) => expect(error).toBeInstanceOf(InputError));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
