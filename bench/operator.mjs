// The pooled model at an operator's size: three filter types, several targets, and links of 10 to 400 Gbps.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { frontier, readScenario } from "../dist/index.js";
import { measurePlan } from "./contenders.mjs";
import { operatorScenario, withBandwidths, writeScenario } from "./networks.mjs";
import { percent, printTable, time, whole } from "./tables.mjs";

const LINKS = { mixed: [10, 40, 100, 100, 400], wide: [100, 400, 400] };
const DRAWS = [
  [40, 20, "mixed"],
  [100, 40, "mixed"],
  [200, 60, "mixed"],
  [200, 60, "wide"],
  [750, 100, "mixed"],
  [1500, 200, "mixed"],
];
const PENALTY = 0.1;
const EARLY = 2;

export async function run({ quick, timeLimit }) {
  const scratch = mkdtempSync(join(tmpdir(), "scrubplan-bench-"));
  const fileOf = (nodes, attacks, links) => {
    const scenario = withBandwidths(operatorScenario(nodes, attacks), LINKS[links]);
    return writeScenario(join(scratch, "scenario.json"), { ...scenario, penalty: PENALTY });
  };
  try {
    const rows = [];
    for (const [nodes, attacks, links] of DRAWS.slice(0, quick ? 1 : undefined)) {
      const file = fileOf(nodes, attacks, links);
      const full = await measurePlan(file, [], EARLY);
      const early = await measurePlan(file, ["--model", "pooled"], EARLY);
      const { objective, gap, seconds, megabytes } = await measurePlan(file, ["--model", "pooled"], timeLimit);
      const figures = [full.objective, early.objective, objective].map(whole);
      rows.push([whole(nodes), whole(attacks), links, ...figures, percent(gap), time(seconds), whole(megabytes)]);
    }
    const objectives = [`full at ${EARLY} s`, `pooled at ${EARLY} s`, `at ${timeLimit} s`];
    printTable(["nodes", "attacks", "links", ...objectives, "gap", "time", "peak MiB"], rows);

    if (quick) return;
    const { points } = await frontier(await readScenario(fileOf(200, 50, "mixed")), { timeLimit: 3 * timeLimit });
    console.log(`The frontier of 200 nodes and 50 attacks, after ${3 * timeLimit} s:\n`);
    printTable(
      ["cost", "cost bound", "leak, Gbps", "leak bound"],
      points.map(({ cost, costBound, leak, bound }) => [cost, costBound, leak / 1e3, bound / 1e3].map(whole)),
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
