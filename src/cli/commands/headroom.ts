import type { Command } from "commander";
import { EXIT } from "../../domain/errors.js";
import { secondsLeftOf, statusLine, untilInterrupted } from "../long-run.js";
import { timeLimitOption } from "../option-values.js";
import { note, print, printJson, warn } from "../output.js";
import { addScopeFlags, type ScopeFlags } from "../scope-flags.js";

interface HeadroomFlags extends ScopeFlags {
  timeLimit: number;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("headroom")
    .description("find how many times some filters stop each threat, and what each target is safe against")
    .argument("<scenario>", "a YAML or JSON scenario")
    .argument("<plan>", "a plan file; only its placements and overloads are read");
  addScopeFlags(command)
    .addOption(timeLimitOption("wall time for incidents, after which the factors so far are given"))
    .option("--json", "print the headroom as JSON")
    .action(run);
}

async function run(scenarioFile: string, planFile: string, flags: HeadroomFlags): Promise<void> {
  const [{ readScenario }, { readFilters }, { headroom }] = await Promise.all([
    import("../../read/scenario.js"),
    import("../../read/plan-file.js"),
    import("../../api/headroom.js"),
  ]);
  const scenario = await readScenario(scenarioFile);
  const plan = await readFilters(planFile, scenario);
  warn(scenario.warnings);
  const status = statusLine("looking for the largest factors");
  const found = await untilInterrupted((signal) =>
    headroom(scenario, plan, { ...flags, timeLimit: secondsLeftOf(flags.timeLimit), signal }),
  ).finally(status.clear);
  if (flags.json) printJson(found);
  else print((await import("../../write/headroom-summary.js")).headroomSummary(scenario, found));
  if (found.threats.some(({ status }) => status === "unknown")) {
    note("Time ran out before every threat had a factor. Raise --time-limit.");
    process.exitCode = EXIT.limit;
  }
}
