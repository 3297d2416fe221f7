import type { Command } from "commander";
import { timeLimitOption } from "../option-values.js";
import type { ReportFlags } from "../report-action.js";

export function register(program: Command): void {
  program
    .command("report")
    .description("write one HTML page, with a map, that explains a plan and works offline")
    .argument("<scenario>", "a YAML or JSON scenario")
    .argument("<plan>", "what plan or frontier saved, or a list of placements")
    .requiredOption("--out <file>", "where to write the page")
    .option("--title <text>", "what to call the page (default: the scenario's file name)")
    .addOption(timeLimitOption("wall time for finding the worst routings"))
    .option("--json", "print the page's path and size as JSON")
    .action(async (scenario: string, plan: string, flags: ReportFlags) => {
      await (await import("../report-action.js")).reportAction(scenario, plan, flags);
    });
}
