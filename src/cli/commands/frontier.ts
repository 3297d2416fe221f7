import { type Command, Option } from "commander";
import { DEFAULT_FRONTIER_POINTS } from "../../domain/defaults.js";
import type { FrontierFlags } from "../frontier-action.js";
import { count, gap, seedOption, timeLimitOption } from "../option-values.js";
import { addScopeFlags } from "../scope-flags.js";

export function register(program: Command): void {
  const model = new Option("--model <model>", "what the attacker is limited by");
  const command = program
    .command("frontier")
    .description("list plans from nothing placed to the least leak: cost against leak")
    .argument("<scenario>", "a YAML or JSON scenario")
    .addOption(model.choices(["node-arc", "pooled", "arc-path"]).default("pooled"))
    .option("--points <count>", "the most plans to list, the two ends included", count, DEFAULT_FRONTIER_POINTS)
    .addOption(timeLimitOption("wall time for all the points together"))
    .option("--gap <gap>", "leave a point once it is proved this close to the best, such as 1%", gap, 0)
    .option("--threads <count>", "how many cores to use", count)
    .addOption(seedOption())
    .option("--existing <plan>", "filters that already run: they stay and cost nothing more");
  addScopeFlags(command)
    .option("--out <file>", "save the frontier as JSON, or as CSV if the name ends in .csv")
    .option("--plans <folder>", "save each point as a plan file: point-1.plan.json, point-2.plan.json, …")
    .addOption(new Option("--csv", "print the frontier as CSV").conflicts("json"))
    .option("--json", "print the frontier as JSON, with every plan")
    .action(async (file: string, flags: FrontierFlags) => {
      await (await import("../frontier-action.js")).frontierAction(file, flags);
    });
}
