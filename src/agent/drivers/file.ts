import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { writeFileAtomically } from "../../write/atomic-file.js";
import { jsonText } from "../../write/terminal-text.js";
import type { Driver } from "../driver.js";
import { runProgram } from "../run-program.js";

export interface FileOptions {
  file: string;
  /** A shell command that makes the filter read the file. */
  reload?: string;
  /** A shell command that fails while the filter does not work. */
  check?: string;
}

/** Hands the limits to another program, as a file in the format of `SCRUBPLAN_LIMITS`. */
export function fileDriver({ file, reload, check }: FileOptions): Driver {
  const env = { SCRUBPLAN_LIMITS_FILE: resolve(file) };
  const run = (name: string, command?: string) => command && runProgram("/bin/sh", ["-c", command], { env, name });
  // What an earlier agent wrote may never have been read.
  let isLoaded = false;
  return {
    async enforce(limits) {
      const text = jsonText(limits.map(({ mbps: _mbps, ...limit }) => limit));
      if (text !== (await readFile(file, "utf8").catch(() => undefined))) {
        isLoaded = false;
        writeFileAtomically(file, text);
      }
      const needsReload = !isLoaded;
      // A filter that fails its check may come back without the limits.
      isLoaded = false;
      if (needsReload) await run("The --reload command", reload);
      await run("The --check command", check);
      isLoaded = true;
      return { skipped: [] };
    },
  };
}
