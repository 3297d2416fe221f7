import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Case, casesOf } from "./cases.js";
import { checkBatchOptions } from "./check-options.js";
import { type Crew, failureOf } from "./job.js";
import { localCrew } from "./local-executor.js";
import { Names } from "./names.js";
import { PlanFolder } from "./plan-folder.js";
import { listSources } from "./sources.js";
import { Tally } from "./summary.js";
import { summaryCsv } from "./summary-csv.js";
import type { BatchInput, BatchOptions, BatchResult } from "./types.js";

/**
 * Plans many scenarios, and writes each result and then summary.csv to `out`, keeping the results there that still hold.
 * A scenario that fails is a row of the result. Only what stops them all is thrown.
 */
export async function batch(inputs: BatchInput[], options: BatchOptions): Promise<BatchResult> {
  checkBatchOptions(inputs, options);
  const sources = listSources(inputs);
  const folder = new PlanFolder(options.out);
  const names = new Names();
  const stop = new AbortController();
  const { signal } = stop;
  // Each running solve listens for the signal.
  setMaxListeners(0, signal);
  const abort = (): void => stop.abort();
  let thrown: { error: unknown } | undefined;
  const tally = new Tally((progress) => {
    try {
      options.onProgress?.(progress);
    } catch (error) {
      thrown ??= { error };
      abort();
    }
  });

  const crew = await hireCrew(options, signal);
  if (options.signal?.aborted) abort();
  options.signal?.addEventListener("abort", abort);
  try {
    for (const [index, source] of sources.entries()) {
      if (signal.aborted) {
        tally.open({ name: names.claim(source.name), file: source.file });
        continue;
      }
      const cases = await casesOf(source, names, options);
      tally.expect(cases.length, index + 1, sources.length);
      for (const item of cases) await takeOn(item, { crew, folder, tally, signal });
    }
    await crew.finish();
  } finally {
    options.signal?.removeEventListener("abort", abort);
    abort();
    await crew.close();
  }
  if (thrown) throw thrown.error;
  const result = tally.result();
  folder.writeSummary(summaryCsv(result.rows));
  return result;
}

async function hireCrew(options: BatchOptions, signal: AbortSignal): Promise<Crew> {
  const { queue, out, threads = availableParallelism(), onNotice } = options;
  if (queue === undefined) return localCrew(threads, signal);
  const { queueCrew } = await import("./queue/queue-executor.js");
  return queueCrew({ queue, out, threads, signal, onNotice });
}

interface Run {
  crew: Crew;
  folder: PlanFolder;
  tally: Tally;
  signal: AbortSignal;
}

/** Resolves when the case is settled or in the crew's hands, so that the next is read while it is solved. */
async function takeOn({ heading, prepare }: Case, { crew, folder, tally, signal }: Run): Promise<void> {
  const row = tally.open(heading);
  if (signal.aborted) return;
  // A long run of kept results would otherwise hold up Ctrl-C and the solver threads' messages.
  await nextTurn();
  const prepared = prepare();
  if ("failure" in prepared) return tally.fail(row, prepared.failure);
  const { task, warnings } = prepared;
  if (warnings.length > 0) row.warnings = warnings;
  const earlier = folder.recall(task);
  if (earlier) {
    row.reused = true;
    return tally.answer(row, earlier, task.job.scenario);
  }
  await crew.room();
  if (signal.aborted) return;
  tally.solvingStarts();
  crew.start(task, async (outcome) => {
    if ("failure" in outcome) return tally.fail(row, outcome.failure);
    try {
      await folder.keep(task, outcome.result);
    } catch (error) {
      return tally.fail(row, failureOf(error));
    }
    tally.answer(row, outcome.result, task.job.scenario);
  });
}
