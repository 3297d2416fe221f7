import { existsSync, realpathSync } from "node:fs";
import { parse } from "node:path";
import { FailedCheck } from "../api/judging/report-check.js";
import { report } from "../api/report.js";
import { describeFault, EXIT, InputError } from "../domain/errors.js";
import { resultIn } from "../read/plan-file.js";
import { checkWritable } from "../write/atomic-file.js";
import { writeOutput } from "../write/plan-guard.js";
import { printable } from "../write/terminal-text.js";
import { secondsLeftOf, untilInterrupted } from "./long-run.js";
import { note, print, printJson } from "./output.js";
import { readWithScenario } from "./saved-plan.js";

export interface ReportFlags {
  out: string;
  title?: string;
  timeLimit: number;
  json?: boolean;
}

export async function reportAction(scenarioFile: string, planFile: string, flags: ReportFlags): Promise<void> {
  const { out, title = parse(scenarioFile).name } = flags;

  checkWritable(out);
  for (const input of [scenarioFile, planFile]) refuseToReplace(input, out);
  const { scenario, result } = await readWithScenario(scenarioFile, planFile, resultIn);
  try {
    const timeLimit = secondsLeftOf(flags.timeLimit);
    const page = await untilInterrupted((signal) => report(scenario, result, { title, timeLimit, signal }));
    writeOutput(out, page);
    if (flags.json) printJson({ file: out, bytes: Buffer.byteLength(page) });
    else print(`Wrote ${printable(out)}. Open it in a browser.`);
  } catch (error) {
    if (!(error instanceof FailedCheck)) throw error;
    const faults = error.faults.map(({ message }) => message);
    for (const message of faults) note(describeFault({ file: planFile, message }));
    note("The plan fails its check, so no page was written. Give the scenario that it was made for, or plan again.");
    if (flags.json) printJson({ faults });
    process.exitCode = EXIT.no;
  }
}

function refuseToReplace(input: string, out: string): void {
  if (!existsSync(input) || !existsSync(out) || realpathSync(input) !== realpathSync(out)) return;
  throw new InputError([{ file: out, message: "is an input, which the page would replace. Give --out another name." }]);
}
