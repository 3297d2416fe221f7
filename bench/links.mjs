// Routes limited to the IGP's, and links kept clear at a price, on the networks of the other parts.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measurePlan } from "./contenders.mjs";
import {
  operatorScenario,
  withIncidents,
  withOpenThreats,
  withPackets,
  withRoutes,
  writeScenario,
} from "./networks.mjs";
import { percent, printTable, time, whole } from "./tables.mjs";

const CLEAR = { protect: "links", linkPenalty: 0.05 };

const timesRates = (scenario, factor) => ({
  ...scenario,
  attacks: scenario.attacks.map((attack) => ({ ...attack, rate: factor * attack.rate })),
});

/** What it is, its keys, and the scenario. */
const DRAWS = [
  ["50 attacks, targets only", {}, () => operatorScenario(200, 50)],
  ["50 attacks", CLEAR, () => operatorScenario(200, 50)],
  ["50 attacks, on any route", { ...CLEAR, routing: "any" }, () => operatorScenario(200, 50)],
  ["50 attacks, packets", CLEAR, () => withPackets(operatorScenario(200, 50))],
  ["100 attacks", CLEAR, () => operatorScenario(750, 100)],
  ["100 attacks of 1.75 times the rate", CLEAR, () => timesRates(operatorScenario(750, 100), 1.75)],
  ["400 attacks, no failure", { ...CLEAR, failures: 0 }, () => operatorScenario(4000, 400)],
  ["4 incidents of 15 attacks", CLEAR, () => withIncidents(operatorScenario(200, 60), 4)],
  ["2 open threats, 5 × 10, survive", { ...CLEAR, survive: 1 }, () => withOpenThreats(operatorScenario(200, 0), 5, 10)],
];

export async function run({ quick, timeLimit, only }) {
  const scratch = mkdtempSync(join(tmpdir(), "scrubplan-bench-"));
  try {
    const rows = [];
    for (const [name, keys, draw] of DRAWS.slice(0, quick ? 1 : undefined).filter(([name]) => only.test(name))) {
      const scenario = { ...withRoutes(draw()), ...keys };
      const file = writeScenario(join(scratch, "scenario.json"), scenario);
      const { cost, objective, first, gap, seconds, megabytes } = await measurePlan(file, [], timeLimit);
      const figures = [whole(cost), whole(objective), time(first), percent(gap), time(seconds), whole(megabytes)];
      rows.push([name, whole(scenario.nodes.length), ...figures]);
    }
    printTable(["scenario", "nodes", "cost", "objective", "first plan", "gap", "time", "peak MiB"], rows);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
