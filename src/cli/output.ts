import { writeOutput } from "../write/plan-guard.js";
import { jsonText, printable } from "../write/terminal-text.js";
import { terminalWidth, wrapped } from "../write/terminal-width.js";
import { withFlags } from "./flag-names.js";

/** Text for people. Lines that are too long for the terminal break between words. */
export function print(text: string): void {
  const lines = withFlags(text)
    .split("\n")
    .flatMap((line) => wrapped(printable(line), terminalWidth()));
  process.stdout.write(`${lines.join("\n")}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(jsonText(value));
}

/** A line for the user that is no part of the result. */
export function note(text: string): void {
  process.stderr.write(`${printable(withFlags(text))}\n`);
}

export function warn(warnings: string[] = []): void {
  for (const warning of warnings) note(`warning: ${warning}`);
}

/** Writes a file's content to `--out`, or else to standard output. */
export function deliver(content: string, out: string | undefined): void {
  if (out === undefined) process.stdout.write(content);
  else writeOutput(out, content);
}
