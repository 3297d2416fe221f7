import { type Command, Option } from "commander";
import type { ExportFormat, ExportOptions } from "../../api/export.js";
import { MODELS, type PlanInput } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import { timeLimitOption } from "../option-values.js";

interface Flags extends ExportOptions {
  timeLimit: number;
  out?: string;
  json?: boolean;
}

const FORMATS: ExportFormat[] = ["kubernetes", "csv", "lp", "mps"];

export function register(program: Command): void {
  program
    .command("export")
    .description("write a plan as Kubernetes manifests or CSV, or a model as an LP or MPS file")
    .argument("<scenario>", "a YAML or JSON scenario")
    .argument("[plan]", "a saved plan; without one, lp and mps write the model of full protection")
    .addOption(new Option("--format <format>", "what to write").choices(FORMATS).makeOptionMandatory())
    .addOption(new Option("--model <model>", "for lp and mps (default: the plan's, or full)").choices(MODELS))
    .option("--threat <id>", "export the limits, or the attacker, for this threat")
    .option("--no-threats", "the same for the scenario's own attacks")
    .option("--lost <site>", "the same after the loss of this site")
    .option("--namespace <name>", "for kubernetes: the namespace of the Deployments")
    .option("--name <name>", "for kubernetes: labels the objects, so that pruning keeps to this scenario's")
    .option("--stop-first", "for kubernetes: at a full site, an update stops a filter to make room for its successor")
    .option("--service <url>", "for kubernetes: run an agent in each pod, which gets the limits from this service")
    .option("--agent-image <image>", "with --service: the agent's image, built with deploy/Dockerfile")
    .option("--check <command>", "with --service: run by the agent beside a filter, and fails while that is down")
    .option("--also-drop <vectors>", "with --service: as for the agent, where a filter has no image", (text) =>
      text.split(","),
    )
    .addOption(timeLimitOption("wall time for checking the plan's leak"))
    .option("--out <file>", "write here in place of standard output")
    .option("--json", "print { text, leak, warnings } as JSON")
    .action(run);
}

async function run(path: string, planPath: string | undefined, { out, json, ...options }: Flags): Promise<void> {
  const { exportPlan } = await import("../../api/export.js");
  const { checkWritable } = await import("../../write/atomic-file.js");
  const { secondsLeftOf } = await import("../long-run.js");
  const { deliver, note, printJson, warn } = await import("../output.js");

  if (out !== undefined) checkWritable(out);
  const { scenario, result: plan } = await readInput(path, planPath);
  const exported = await exportPlan(scenario, plan, { ...options, timeLimit: secondsLeftOf(options.timeLimit) });
  warn(exported.warnings);
  if (!json || out !== undefined) deliver(exported.text, out);
  if (json) printJson(exported);
  if (out !== undefined) note(`Saved to ${out}.`);
}

async function readInput(path: string, planPath?: string): Promise<{ scenario: Scenario; result?: PlanInput }> {
  if (planPath !== undefined) {
    const { planIn } = await import("../../read/plan-file.js");
    return (await import("../saved-plan.js")).readWithScenario(path, planPath, planIn);
  }
  const scenario = await (await import("../../read/scenario.js")).readScenario(path);
  (await import("../output.js")).warn(scenario.warnings);
  return { scenario };
}
