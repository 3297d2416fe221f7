import type { Command } from "commander";
import { amount, count, rate, timeLimitOption } from "../option-values.js";

interface Flags {
  seed: number;
  attacks: number;
  targets: number;
  bandwidth?: number[];
  penalty?: number;
  anyDraw?: boolean;
  timeLimit: number;
  out?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const addRate = (text: string, earlier: number[] = []): number[] => [...earlier, rate(text)];
  program
    .command("generate")
    .description("draw a random scenario on a topology, by the paper's recipe")
    .argument("<topology>", "a graph file, an IS-IS or OSPF database, or NetBox's circuits")
    .option("--seed <N>", "the same seed gives the same scenario", amount, 1)
    .option("--attacks <count>", "how many attacks to draw", count, 5)
    .option("--targets <count>", "how many targets they are dealt among", count, 1)
    .option("--bandwidth <rate>", "every link's bandwidth; repeat it to draw from several", addRate)
    .option("--penalty <cost>", "the scenario's cost of one leaked Mbps", amount)
    .option("--any-draw", "keep the first draw, even if it has no full-protection plan")
    .addOption(timeLimitOption("wall time for finding a draw that has a plan"))
    .option("--out <file>", "write the scenario here: JSON if the name ends in .json, or else YAML")
    .option("--json", "print JSON in place of YAML")
    .action(run);
}

async function run(path: string, { bandwidth, timeLimit, out, json, ...options }: Flags): Promise<void> {
  const { plural } = await import("../../domain/text/format.js");
  const { readTopology } = await import("../../read/topology.js");
  const { generate } = await import("../../api/generate.js");
  const { checkWritable } = await import("../../write/atomic-file.js");
  const { drawnDocument, drawnYaml } = await import("../../write/export/drawn-scenario.js");
  const { jsonText } = await import("../../write/terminal-text.js");
  const { secondsLeftOf } = await import("../long-run.js");
  const { deliver, note, printJson, warn } = await import("../output.js");

  if (out !== undefined) checkWritable(out);
  const topology = await readTopology(path);
  warn(topology.warnings);
  const limits = { bandwidths: bandwidth, timeLimit: secondsLeftOf(timeLimit) };
  const { scenario, draws } = await generate(topology, { ...options, ...limits });
  if (draws > 1) note(`Drew again: ${plural(draws - 1, "draw")} had no plan, so this is draw ${draws}.`);

  if (json) printJson(drawnDocument(scenario));
  if (json && out === undefined) return;
  deliver(
    /\.json$/i.test(out ?? "") ? jsonText(drawnDocument(scenario)) : drawnYaml(scenario, options.seed, draws),
    out,
  );
  if (out !== undefined) note(`Saved to ${out}.`);
}
