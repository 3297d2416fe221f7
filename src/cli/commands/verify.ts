import type { Command } from "commander";
import { EXIT } from "../../domain/errors.js";
import { secondsLeftOf } from "../long-run.js";
import { timeLimitOption } from "../option-values.js";
import { print, printJson } from "../output.js";

export function register(program: Command): void {
  program
    .command("verify")
    .description("check a plan's resources, cost, quotas and leak")
    .argument("<scenario>", "a YAML or JSON scenario")
    .argument("<plan>", "a plan file")
    .addOption(timeLimitOption("wall time for the attacker's model; a full plan needs none"))
    .option("--json", "print the verdict as JSON")
    .action(run);
}

async function run(
  scenarioFile: string,
  planFile: string,
  flags: { timeLimit: number; json?: boolean },
): Promise<void> {
  const [{ readWithScenario }, { planIn }, { verify }] = await Promise.all([
    import("../saved-plan.js"),
    import("../../read/plan-file.js"),
    import("../../api/verify.js"),
  ]);
  const { scenario, result: plan } = await readWithScenario(scenarioFile, planFile, planIn);
  const verdict = await verify(scenario, plan, { timeLimit: secondsLeftOf(flags.timeLimit) });
  if (flags.json) printJson(verdict);
  else print((await import("../../write/verdict-summary.js")).verdictSummary(scenario, plan, verdict));
  if (!verdict.valid) process.exitCode = EXIT.no;
}
