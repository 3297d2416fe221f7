import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { scopeOf } from "../../domain/carried-input.js";
import { warmUp } from "../../runtime/threads.js";
import { tuneForManySolves } from "../engine-flags.js";
import { untilInterrupted } from "../long-run.js";
import { note, print, printJson } from "../output.js";
import { addPlanFlags, goalOf, type PlanFlags } from "../plan-flags.js";
import { addQueueFlag, queueUrl } from "../queue-flag.js";
import { addScopeFlags, type ScopeFlags } from "../scope-flags.js";

interface BatchFlags extends PlanFlags, ScopeFlags {
  out: string;
  eachTarget?: true | string[];
  scale?: number[];
  queue?: string | true;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("batch")
    .description("plan many scenarios, on all cores or on a queue's workers; run it again to resume")
    .argument("<scenarios...>", "scenario files, or folders of them")
    .requiredOption("--out <folder>", "where the plans and summary.csv go")
    .option(
      "--each-target [nodes]",
      "aim the attacks and threats at every node in turn, or at those listed: par,lyo",
      nodes,
    )
    .option("--scale <factors>", "multiply the rates of attacks and threats by each of these, such as 1,2,5", factors);
  addQueueFlag(addScopeFlags(addPlanFlags(command)), "let workers solve")
    .option("--json", "print every row of the summary as JSON")
    .addHelpText("after", "\n--time-limit is for each scenario, and --threads is how many are solved at once.")
    .action(run);
}

async function run(scenarios: string[], flags: BatchFlags): Promise<void> {
  tuneForManySolves({ leansOnSolver: flags.model !== "full" || flags.method !== "auto" });
  if (flags.queue === undefined) warmUp();
  const [{ batch }, { closingTable }, { progressDisplay }] = await Promise.all([
    import("../../batch/batch.js"),
    import("../../batch/closing-table.js"),
    import("../batch-progress.js"),
  ]);
  const { out, eachTarget, scale, model, method, timeLimit, gap, maxRoutes, threads, existing } = flags;
  const queue = flags.queue === undefined ? undefined : queueUrl(flags.queue);
  const options = { out, eachTarget, scale, queue, model, method, timeLimit, gap, maxRoutes, threads, existing };
  const { onProgress, onNotice, end } = progressDisplay();
  const result = await untilInterrupted((signal) =>
    batch(scenarios, {
      ...options,
      ...scopeOf(flags),
      seed: flags.seed,
      goal: goalOf(flags),
      signal,
      onProgress,
      onNotice,
    }),
  ).finally(end);
  if (flags.json) printJson(result);
  else print(`${closingTable(result)}\n\nEvery scenario has a row in ${join(out, "summary.csv")}.`);
  if (result.rows.some(({ status }) => status === "not-run")) note("Stopped. Run the same command again to resume.");
  process.exitCode = result.exitCode;
}

function nodes(text: string, earlier: true | string[] | undefined): string[] {
  if (/\.(ya?ml|json)$|\/$/i.test(text)) {
    throw new InvalidArgumentError("That is a path, not a list of nodes. Put the scenarios before --each-target.");
  }
  const references = text.split(",").map((reference) => reference.trim());
  if (references.includes("")) throw new InvalidArgumentError("Give ids or labels between commas, such as par,lyo.");
  return [...(Array.isArray(earlier) ? earlier : []), ...references];
}

function factors(text: string, earlier: number[] = []): number[] {
  const values = text.split(",").map((part) => (/^\s*(0|[1-9]\d*)?(\.\d+)?\s*$/.test(part) ? Number(part) : 0));
  if (values.every((value) => value > 0 && value < Infinity)) return [...earlier, ...values];
  throw new InvalidArgumentError("Give numbers above 0 between commas, such as 1,2,5 or 0.5,1.5.");
}
