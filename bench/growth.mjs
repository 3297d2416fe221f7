// How time and memory grow with the network and the attack.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { available, measure } from "./contenders.mjs";
import { operatorScenario, writeScenario } from "./networks.mjs";
import { logLogPlot } from "./plot.mjs";
import { percent, printTable, time, whole } from "./tables.mjs";

const SHAPES = [
  [1000, 10],
  [1000, 100],
  [1000, 1000],
  [4000, 400],
  [10_000, 100],
  [10_000, 1000],
  [50_000, 2000],
];
const SIZES = [30, 100, 300, 1000, 3000, 10_000];
const WANTED_GAP = 0.05;

export async function run({ quick, timeLimit, contenders, plot }) {
  const scratch = mkdtempSync(join(tmpdir(), "scrubplan-bench-"));
  const fileOf = (nodes, attacks) => writeScenario(join(scratch, "scenario.json"), operatorScenario(nodes, attacks));
  try {
    const rows = [];
    for (const [nodes, attacks] of SHAPES.slice(0, quick ? 2 : undefined)) {
      const { first, gap, megabytes } = await measure("auto", fileOf(nodes, attacks), { timeLimit });
      rows.push([whole(nodes), whole(attacks), time(first), percent(gap), whole(megabytes)]);
    }
    printTable(["nodes", "attacks", "first plan", `gap at ${timeLimit} s`, "peak MiB"], rows);

    const sizes = SIZES.slice(0, quick ? 2 : undefined);
    const series = [];
    for (const name of available(contenders)) {
      const points = [];
      for (const nodes of sizes) {
        const { proved, seconds } = await measure(name, fileOf(nodes, nodes / 10), {
          timeLimit,
          gap: WANTED_GAP,
          scratch,
        });
        if (!proved) break;
        points.push([nodes, seconds]);
      }
      series.push({ name, points });
    }
    const title = `Time to a plan proved within ${100 * WANTED_GAP}%, with one attack for ten nodes`;
    console.log(`${title}:\n`);
    printTable(
      ["method", ...sizes.map(whole)],
      series.map(({ name, points }) => [name, ...sizes.map((_, at) => time(points[at]?.[1]))]),
    );
    if (plot) writeFileSync(plot, logLogPlot({ title, series, xTicks: SIZES, yTicks: [0.01, 0.1, 1, timeLimit] }));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
