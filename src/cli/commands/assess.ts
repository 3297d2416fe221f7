import { type Command, Option } from "commander";
import type { AssessOptions } from "../../api/assess.js";
import { secondsLeftOf, statusLine, untilInterrupted } from "../long-run.js";
import { timeLimitOption } from "../option-values.js";
import { print, printJson, warn } from "../output.js";

import { attacksOption } from "../scope-flags.js";

interface AssessFlags extends Pick<AssessOptions, "model" | "attacks" | "routing" | "protect"> {
  timeLimit: number;
  json?: boolean;
}

export function register(program: Command): void {
  const model = new Option(
    "--model <model>",
    "pooled merges the plan's quotas by target and vector, as deployed filters do",
  );
  program
    .command("assess")
    .description("find the worst case against a plan, or against the filters that run today")
    .argument("<scenario>", "a YAML or JSON scenario")
    .argument("<plan>", "a plan file; placements alone are enough")
    .addOption(model.choices(["node-arc", "pooled", "arc-path"]))
    .addOption(attacksOption())
    .addOption(new Option("--routing <routes>", "let the attacker take any route, not only the IGP's").choices(["any"]))
    .addOption(
      new Option("--protect <what>", "judge the targets alone, though links are protected").choices(["targets"]),
    )
    .addOption(timeLimitOption("wall time, after which the bound and routing so far are given"))
    .option("--json", "print the worst case as JSON")
    .action(run);
}

async function run(scenarioFile: string, planFile: string, flags: AssessFlags): Promise<void> {
  const [{ readWithScenario }, { planIn }, { assessJudged, judgedForAssessment }, { planWarnings }] = await Promise.all(
    [
      import("../saved-plan.js"),
      import("../../read/plan-file.js"),
      import("../../api/assess.js"),
      import("../../api/plan-options.js"),
    ],
  );
  const { scenario, result: plan } = await readWithScenario(scenarioFile, planFile, planIn, flags.attacks);
  const status = statusLine("looking for the worst routing");
  const [judged, assessment] = await untilInterrupted(async (signal) => {
    const judged = await judgedForAssessment(scenario, plan, {
      ...flags,
      timeLimit: secondsLeftOf(flags.timeLimit),
      signal,
    });
    return [judged, await assessJudged(judged, flags.model)] as const;
  }).finally(status.clear);
  warn(planWarnings(scenario, assessment.model).filter((warning) => !scenario.warnings?.includes(warning)));
  warn(assessment.judged.warnings);
  if (flags.json) printJson(assessment);
  else
    print(
      (await import("../../write/assessment-summary.js")).assessmentSummary(judged.scenario, judged.plan, assessment),
    );
}
