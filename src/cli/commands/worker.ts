import type { Command } from "commander";
import { plural } from "../../domain/text/format.js";
import { tuneForManySolves } from "../engine-flags.js";
import { untilInterrupted } from "../long-run.js";
import { count, seconds } from "../option-values.js";
import { note, printJson } from "../output.js";
import { addQueueFlag, queueUrl } from "../queue-flag.js";

interface WorkerFlags {
  queue?: string | true;
  threads?: number;
  lockTime: number;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program.command("worker").description("solve the scenarios of queued batches until stopped");
  addQueueFlag(command, "the queue to serve")
    .option("--threads <count>", "how many scenarios to solve at once (default: one for each core)", count)
    .option("--lock-time <seconds>", "silence after which this worker's jobs go to another", seconds, 30)
    .option("--json", "when stopped, print the number of jobs as JSON")
    .action(async ({ queue, threads, lockTime, json }: WorkerFlags) => {
      const { worker } = await import("../../batch/queue/worker.js");
      // A worker cannot know what it will be asked.
      tuneForManySolves({ leansOnSolver: true });
      const result = await untilInterrupted((signal) =>
        worker({
          queue: queueUrl(queue),
          threads,
          lockTime,
          signal,
          onNotice: note,
          onJob: (job) =>
            note(`${job.name}: ${job.status} in ${job.seconds.toFixed(2)} s${job.message ? `: ${job.message}` : ""}`),
        }),
      );
      if (json) printJson(result);
      else note(`Stopped after ${plural(result.jobs, "job")}.`);
    });
}
