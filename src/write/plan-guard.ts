// A saved plan may be the only record of what runs, so nothing but another plan replaces it.
import { readFileSync, statSync } from "node:fs";
import { InputError } from "../domain/errors.js";
import { writeFileAtomically } from "./atomic-file.js";

/** It goes by the look of the text, so that a plan that was edited by hand or damaged still counts. */
function isPlan(text: string): boolean {
  const isPage = text.startsWith("<");
  return !isPage && /"placements"\s*:|^\W{0,3}placements\s*:/m.test(text);
}

export function holdsPlan(path: string): boolean {
  try {
    // A shell may have saved it as UTF-16, which is ASCII with zeros between.
    return statSync(path).isFile() && isPlan(readFileSync(path, "latin1").replaceAll("\0", ""));
  } catch {
    return false;
  }
}

/** Writes a command's output atomically, and refuses to lose a plan by it. */
export function writeOutput(file: string, text: string): void {
  if (!isPlan(text) && holdsPlan(file)) {
    const message = "holds a plan, and this output holds none. Choose another name, or remove the file first.";
    throw new InputError([{ file, message }]);
  }
  writeFileAtomically(file, text);
}
