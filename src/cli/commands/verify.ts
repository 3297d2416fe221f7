import type { Command } from "commander";
import { EXIT } from "../../domain/errors.js";
import { secondsLeftOf } from "../long-run.js";
import { timeLimitOption } from "../option-values.js";
import { print, printJson, warn } from "../output.js";
import { attacksOption } from "../scope-flags.js";

interface VerifyFlags {
  attacks?: "plan" | "scenario";
  timeLimit: number;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("verify")
    .description("check a plan's resources, cost, quotas, links and leak")
    .argument("<scenario>", "a YAML or JSON scenario")
    .argument("<plan>", "a plan file")
    .addOption(attacksOption())
    .addOption(timeLimitOption("wall time for the attacker's model; a full plan needs none"))
    .option("--json", "print the verdict as JSON")
    .action(run);
}

async function run(scenarioFile: string, planFile: string, flags: VerifyFlags): Promise<void> {
  const [{ readWithScenario }, { planIn }, { judgedPlan }, { verifyJudged }] = await Promise.all([
    import("../saved-plan.js"),
    import("../../read/plan-file.js"),
    import("../../api/judging/judged-plan.js"),
    import("../../api/verify.js"),
  ]);
  const { attacks } = flags;
  const { scenario, result } = await readWithScenario(scenarioFile, planFile, planIn, attacks);
  const judged = await judgedPlan(scenario, result, { attacks, timeLimit: secondsLeftOf(flags.timeLimit) });
  const verdict = await verifyJudged(judged);
  warn(verdict.judged.warnings);
  if (flags.json) printJson(verdict);
  else print((await import("../../write/verdict-summary.js")).verdictSummary(scenario, judged.plan, verdict));
  if (!verdict.valid) process.exitCode = EXIT.no;
}
