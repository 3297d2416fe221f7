import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { rename, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { CarriedInput } from "../domain/carried-input.js";
import { InputError } from "../domain/errors.js";
import { hasPlan, type PlanResult, widestGap } from "../domain/plan.js";
import { OPTIMAL_GAP } from "../domain/tolerances.js";
import { checkWritable, writeFileAtomically } from "../write/atomic-file.js";
import { holdsPlan, writeOutput } from "../write/plan-guard.js";
import { jsonText } from "../write/terminal-text.js";
import { carrying, digest, type Task } from "./job.js";

const JOURNAL = ".scrubplan-batch";
const SUMMARY = "summary.csv";

/** The second is for a result with no plan, where the first holds an earlier plan. */
function fileNames({ name }: Task): [string, string] {
  return [`${name}.plan.json`, `${name}.none.plan.json`];
}

/** A result in the folder, with the name of its file. */
export interface Kept {
  result: PlanResult;
  file: string;
  /** The file of an earlier plan that this result did not replace. */
  spared?: string;
}

/**
 * A batch's output folder. Its journal has a seal for each result written, which is a hash of the job and of the file's text.
 * So a result is reused only if neither has changed, and a line that a crash tore or lost costs only one solve.
 */
export class PlanFolder {
  readonly #path: string;
  readonly #seals: Set<string>;
  readonly #release: string = createRequire(import.meta.url)("scrubplan/package.json").version;

  constructor(path: string) {
    this.#path = path;
    try {
      mkdirSync(path, { recursive: true });
      appendFileSync(join(path, JOURNAL), "");
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      const cause = ["EEXIST", "ENOTDIR"].includes(code) ? "a file is in the way" : `it cannot be written (${code})`;
      throw new InputError([{ file: path, message: `cannot hold the plans: ${cause}. Choose another folder.` }]);
    }
    checkWritable(join(path, SUMMARY));
    this.#seals = new Set(this.#textOf(JOURNAL)?.split("\n"));
  }

  /** The answer that an earlier run gave to the same job, and whether its file still has the input's warnings. */
  recall(task: Task): (Kept & { isCurrent: boolean }) | undefined {
    const [first, second] = fileNames(task);
    for (const file of [first, second]) {
      const text = this.#textOf(file);
      if (text === undefined || ![true, false].some((settled) => this.#seals.has(this.#seal(task, text, settled))))
        continue;
      const result: PlanResult = JSON.parse(text);
      const inputOf = ({ attacks, threats, warnings }: CarriedInput): string =>
        JSON.stringify([attacks, threats, warnings]);
      const isCurrent = inputOf(result) === inputOf(task.carried);
      return { result, file, isCurrent, ...(file === second && { spared: first }) };
    }
    return undefined;
  }

  async keep(task: Task, result: PlanResult): Promise<Kept> {
    const [first, second] = fileNames(task);
    const spares = !hasPlan(result) && holdsPlan(join(this.#path, first));
    const text = jsonText(carrying(result, task.carried));
    if (spares) writeOutput(join(this.#path, second), text);
    else await this.#writeInBackground(first, text);
    this.#record(task, result, text);
    return spares ? { result, file: second, spared: first } : { result, file: first };
  }

  #record(task: Task, result: PlanResult, text: string): void {
    if (result.status === "unknown") return;
    const settled =
      result.status === "infeasible"
        ? result.reason.minimal !== false
        : widestGap(result) <= Math.max(task.job.settings.gap, OPTIMAL_GAP);
    try {
      appendFileSync(join(this.#path, JOURNAL), `\n${this.#seal(task, text, settled)}`);
    } catch {
      // The plan is safe, and without its seal it is only solved again.
    }
  }

  writeSummary(text: string): void {
    writeFileAtomically(join(this.#path, SUMMARY), text);
  }

  /** Waiting for the disk can take as long as a small solve, and the cores would stand idle meanwhile. */
  async #writeInBackground(name: string, text: string): Promise<void> {
    const [path, temporary] = [join(this.#path, name), join(this.#path, `.${name}.tmp`)];
    try {
      await writeFile(temporary, text, { flag: "wx", flush: true });
      await rename(temporary, path);
    } catch {
      await rm(temporary, { force: true }).catch(() => {});
      // This succeeds where a crash had left the temporary file, and otherwise names the cause.
      writeFileAtomically(path, text);
    }
  }

  /** More time could better an answer that is not settled, so that one holds only for its own time limit. */
  #seal({ fingerprint, job }: Task, text: string, settled: boolean): string {
    return digest(this.#release, fingerprint, settled ? null : job.timeLimit, text);
  }

  #textOf(name: string): string | undefined {
    try {
      return readFileSync(join(this.#path, name), "utf8");
    } catch {
      return undefined;
    }
  }
}
