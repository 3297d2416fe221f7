import { basename, resolve } from "node:path";
import { type PlanOptions, type Progress, plan } from "../api/plan.js";
import { carriedWarnings } from "../api/plan-options.js";
import { isRouted } from "../domain/arc-sets/arcs.js";
import { scenarioFor, scopeOf } from "../domain/carried-input.js";
import { EXIT, InputError } from "../domain/errors.js";
import { hasPlan, type Model, type PlanInput, type PlanResult } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { formatBound, formatGap, formatNumber, formatRate } from "../domain/text/format.js";
import { readDocument } from "../read/documents/document.js";
import { Findings } from "../read/findings.js";
import type { FlowAttacks } from "../read/flows/attacks.js";
import { readScenario } from "../read/scenario.js";
import { checkWritable } from "../write/atomic-file.js";
import { holdsPlan, writeOutput } from "../write/plan-guard.js";
import { jsonText } from "../write/terminal-text.js";
import { flagOf } from "./flag-names.js";
import type { FlowFlags } from "./flow-flags.js";
import { secondsLeftOf, statusLine, untilInterrupted } from "./long-run.js";
import { note, print, printJson, warn } from "./output.js";
import { goalOf, type PlanFlags } from "./plan-flags.js";
import type { ScopeFlags } from "./scope-flags.js";

export interface PlanCommandFlags extends PlanFlags, ScopeFlags, FlowFlags {
  flows?: string;
  strict?: boolean;
  start?: string;
  out?: string;
  report?: string;
  json?: boolean;
}

/** The part of the time limit that a trade-off search leaves for the report's worst routing. */
const REPORT_SHARE = 0.1;

export async function planAction(file: string, flags: PlanCommandFlags): Promise<void> {
  const { model, out, report } = flags;
  for (const path of [out, report]) if (path !== undefined) checkWritable(path);
  refuseToOverwrite([file, flags.flows], [out, report]);
  const { scenario, flows } = await readInput(file, flags);
  warn(carriedWarnings(scenario, flags).warnings);
  const existing = flags.existing === undefined ? undefined : await readExisting(flags.existing, scenario);
  const start = flags.start === undefined ? undefined : await readStart(flags.start);

  await untilInterrupted(async (signal) => {
    const result = await planWithStatus(scenario, flags, { existing, start, flows, signal });
    if (flags.json) printJson(result);
    else print((await import("../write/summaries/plan-summary.js")).planSummary(scenarioFor(scenario, result), result));
    if (result.status === "infeasible" && model === "full" && !result.reason.links)
      note(leastLeakAdvice(file, flags, scenarioFor(scenario, result)));
    if (!hasPlan(result)) process.exitCode = result.status === "infeasible" ? EXIT.no : EXIT.limit;
    // With no answer, an earlier plan is worth more than an empty result.
    if (result.status === "unknown") return;
    if (out !== undefined && !hasPlan(result) && holdsPlan(out)) note(`${out} holds an earlier plan, and was kept.`);
    else if (out !== undefined) writeOutput(out, jsonText(result));
    if (report === undefined) return;
    const options = { title: basename(file), solved: true, timeLimit: secondsLeftOf(flags.timeLimit), signal };
    writeOutput(report, await (await import("../api/report.js")).report(scenario, result, options));
  });
}

function planWithStatus(scenario: Scenario, flags: PlanCommandFlags, given: PlanOptions): Promise<PlanResult> {
  const { model, method, gap, threads, maxRoutes, seed, strict } = flags;
  const share = flags.report === undefined || model === "full" ? 1 : 1 - REPORT_SHARE;
  const status = statusLine("looking for a first plan");
  return plan(scenario, {
    ...{ model, method, gap, threads, maxRoutes, seed, strict, ...scopeOf(flags), ...given },
    goal: goalOf(flags),
    timeLimit: share * secondsLeftOf(flags.timeLimit),
    onProgress: (progress) => status.show(progressText(progress, model)),
  }).finally(() => status.clear());
}

function refuseToOverwrite(inputs: (string | undefined)[], outputs: (string | undefined)[]): void {
  const taken = inputs.flatMap((path) => (path === undefined ? [] : [resolve(path)]));
  for (const file of outputs.filter((path) => path !== undefined)) {
    if (taken.includes(resolve(file))) {
      throw new InputError([
        { file, message: "is named twice, and would be overwritten. Choose another name for the output." },
      ]);
    }
    taken.push(resolve(file));
  }
}

async function readInput(file: string, flags: PlanCommandFlags): Promise<{ scenario: Scenario; flows?: FlowAttacks }> {
  const { flows, peak, window, sampling, minRate, byVector } = flags;
  if (flows === undefined) {
    if ((peak ?? window ?? sampling ?? minRate ?? byVector ?? flags.strict) === undefined)
      return { scenario: await readScenario(file) };
    throw new InputError(
      "--peak, --window, --sampling, --min-rate, --by-vector and --strict are for a flow export. Name one with --flows.",
    );
  }
  const { readAttacks, refuseUnknownExporters } = await import("../read/flows/attacks.js");
  const scenario = await readScenario(file, { skipAttacks: true });
  const signal = AbortSignal.timeout(Math.min(2 ** 31 - 1, Math.ceil(1000 * secondsLeftOf(flags.timeLimit))));
  const found = await readAttacks(flows, scenario, { peak, window, sampling, minRate, byVector, signal });
  refuseUnknownExporters(found, flows);
  return { scenario: scenarioFor(scenario, found), flows: found };
}

async function readExisting(file: string, scenario: Scenario): Promise<PlanInput> {
  const { readPlan } = await import("../read/plan-file.js");
  return readPlan(file, scenario, { placementsOnly: true });
}

/** It may name nodes, filters and attacks that the scenario no longer has, so only its shape is checked, by `plan`. */
async function readStart(file: string): Promise<PlanInput> {
  return (await readDocument(file, new Findings())).data as PlanInput;
}

function progressText({ cost, leak = 0, bound, gap = 1, costGap }: Progress, model: Model): string {
  if (cost === undefined) return `no plan yet, bound ${formatBound(bound)}`;
  if (costGap !== undefined) {
    return `leak ${formatRate(leak)} (gap ${formatGap(gap)}), cost ${formatNumber(cost)} (gap ${formatGap(costGap)}); Ctrl-C keeps this plan`;
  }
  const leaks = model === "full" ? "" : `, leak ${formatRate(leak)}`;
  return `cost ${formatNumber(cost)}${leaks}, bound ${formatBound(bound)}, gap ${formatGap(gap)} (Ctrl-C keeps this plan)`;
}

function leastLeakAdvice(file: string, flags: PlanCommandFlags, scenario: Scenario): string {
  const { existing, survive, flows, peak, window, sampling, minRate } = flags;
  // The trade-off models know neither the IGP's routes nor protected links.
  const plain = (isRouted(scenario) || flags.routing || flags.protect) && { routing: "any", protect: "targets" };
  const inputs = Object.entries({ existing, survive, ...plain, flows, peak, window, sampling, minRate })
    .filter(([, value]) => value !== undefined)
    .flatMap(([name, value]) => [flagOf(name), String(value)]);
  if (flags.byVector) inputs.push("--by-vector");
  const words = [file, ...(flags.threats === false ? ["--no-threats"] : []), ...inputs].map(shellWord).join(" ");
  return `For the plan that lets the least through: scrubplan plan ${words} --model pooled --least-leak`;
}

function shellWord(text: string): string {
  return /^[\w./@+:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
