import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { frontier } from "../api/frontier.js";
import { carriedWarnings } from "../api/plan-options.js";
import { scopeOf } from "../domain/carried-input.js";
import { InputError } from "../domain/errors.js";
import type { TradeoffModel } from "../domain/plan.js";
import { readPlan } from "../read/plan-file.js";
import { readScenario } from "../read/scenario.js";
import { checkWritable } from "../write/atomic-file.js";
import { CUT_SHORT } from "../write/caveats.js";
import { writeOutput } from "../write/plan-guard.js";
import { frontierCsv, frontierTable } from "../write/summaries/frontier-table.js";
import { jsonText } from "../write/terminal-text.js";
import { secondsLeftOf, statusLine, untilInterrupted } from "./long-run.js";
import { deliver, print, printJson, warn } from "./output.js";
import type { ScopeFlags } from "./scope-flags.js";

export interface FrontierFlags extends ScopeFlags {
  model: TradeoffModel;
  points: number;
  timeLimit: number;
  gap: number;
  threads?: number;
  seed?: number;
  existing?: string;
  out?: string;
  plans?: string;
  csv?: boolean;
  json?: boolean;
}

export async function frontierAction(file: string, flags: FrontierFlags): Promise<void> {
  const { model, points, gap, threads, seed, out, plans } = flags;
  const scenario = await readScenario(file);
  warn(carriedWarnings(scenario, flags).warnings);
  const existing =
    flags.existing === undefined ? undefined : await readPlan(flags.existing, scenario, { placementsOnly: true });
  if (plans !== undefined) prepareFolder(plans);
  if (out !== undefined) checkWritable(out);

  const status = statusLine("weighing cost against leak");
  const result = await untilInterrupted((signal) =>
    frontier(scenario, {
      model,
      points,
      gap,
      threads,
      seed,
      ...scopeOf(flags),
      existing,
      signal,
      timeLimit: secondsLeftOf(flags.timeLimit),
    }),
  ).finally(status.clear);

  if (out !== undefined) writeOutput(out, /\.csv$/i.test(out) ? frontierCsv(result) : jsonText(result));
  if (plans !== undefined) {
    for (const [at, plan] of result.points.entries()) writeOutput(planPath(plans, at), jsonText(plan));
  }
  if (!result.complete && (flags.json || flags.csv)) warn([CUT_SHORT]);
  if (flags.json) printJson(result);
  else if (flags.csv) deliver(frontierCsv(result), undefined);
  else print(frontierTable(result));
}

function planPath(folder: string, at: number): string {
  return join(folder, `point-${at + 1}.plan.json`);
}

function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    const message = `cannot be made a folder (${(error as NodeJS.ErrnoException).code}). Choose another path for --plans.`;
    throw new InputError([{ file: folder, message }]);
  }
  checkWritable(planPath(folder, 0));
}
