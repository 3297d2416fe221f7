import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type BatchCase, casesOf } from "./cases.js";
import { checkBatchOptions, checkInputs } from "./check-options.js";
import { type Executor, failureOf, type JobOutcome } from "./job.js";
import { localExecutor } from "./local-executor.js";
import { Names } from "./names.js";
import { PlanFolder } from "./plan-folder.js";
import { listSources } from "./sources.js";
import { BatchSummary } from "./summary.js";
import { summaryCsv } from "./summary-csv.js";
import type { BatchInput, BatchOptions, BatchResult } from "./types.js";

/**
 * Plans many scenarios, and writes each result and then summary.csv to `out`, keeping the results there that still hold.
 * A scenario that fails is a row of the result. Only what stops them all is thrown.
 */
export async function batch(inputs: BatchInput[], options: BatchOptions): Promise<BatchResult> {
  checkBatchOptions(options);
  const sources = listSources(checkInputs(inputs));
  const folder = new PlanFolder(options.out);
  const names = new Names();
  const stop = new AbortController();
  const { signal } = stop;
  // Each running solve listens for the signal.
  setMaxListeners(0, signal);
  const abort = (): void => stop.abort();
  let thrown: { error: unknown } | undefined;
  const summary = new BatchSummary((progress) => {
    try {
      options.onProgress?.(progress);
    } catch (error) {
      thrown ??= { error };
      abort();
    }
  });

  const executor = await createExecutor(options, signal);
  if (options.signal?.aborted) abort();
  options.signal?.addEventListener("abort", abort);
  try {
    for (const [index, source] of sources.entries()) {
      if (signal.aborted) {
        summary.open({ name: names.claim(source.name), file: source.file });
        continue;
      }
      const cases = await casesOf(source, names, options);
      summary.expect(cases.length, index + 1, sources.length);
      for (const item of cases) await submit(item, { executor, folder, summary, signal });
    }
    await executor.finish();
  } finally {
    options.signal?.removeEventListener("abort", abort);
    abort();
    await executor.close();
  }
  if (thrown) throw thrown.error;
  const result = summary.result();
  folder.writeSummary(summaryCsv(result.rows));
  return result;
}

async function createExecutor(options: BatchOptions, signal: AbortSignal): Promise<Executor> {
  const { queue, out, threads = availableParallelism(), onNotice } = options;
  if (queue === undefined) return localExecutor(threads, signal);
  const { queueExecutor } = await import("./queue/queue-executor.js");
  return queueExecutor({ queue, out, threads, signal, onNotice });
}

interface BatchRun {
  executor: Executor;
  folder: PlanFolder;
  summary: BatchSummary;
  signal: AbortSignal;
}

/** Resolves when the case has a result or has been submitted, so that the next is read while it is solved. */
async function submit({ heading, prepare }: BatchCase, { executor, folder, summary, signal }: BatchRun): Promise<void> {
  const row = summary.open(heading);
  if (signal.aborted) return;
  // A long run of kept results would otherwise hold up Ctrl-C and the solver threads' messages.
  await nextTurn();
  const prepared = prepare();
  if ("failure" in prepared) return summary.fail(row, prepared.failure);
  const { task } = prepared;
  if (task.carried.warnings) row.warnings = task.carried.warnings;
  const keep = async (outcome: JobOutcome): Promise<void> => {
    if ("failure" in outcome) return summary.fail(row, outcome.failure);
    await folder.keep(task, outcome.result).then(
      (kept) => summary.answer(row, kept, task.job.scenario),
      (error) => summary.fail(row, failureOf(error)),
    );
  };
  const earlier = folder.recall(task);
  if (earlier) {
    row.reused = true;
    const { result, isCurrent } = earlier;
    return isCurrent ? summary.answer(row, earlier, task.job.scenario) : keep({ result });
  }
  await executor.room();
  if (signal.aborted) return;
  summary.solvingStarts();
  executor.start(task, keep);
}
