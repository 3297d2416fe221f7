// Follows a growing file, a named pipe or standard input, and gives whole lines.
import { constants, openSync, statSync } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { Socket } from "node:net";
import { addAbortSignal, type Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { LONGEST_RECORD } from "../../read/flows/collectors.js";

const POLL_MS = 100;
const CHUNK = 1 << 16;

/** Reads from the file's present end until `signal` aborts. `onTrouble` hears why nothing can be read. */
export async function follow(
  path: string,
  onLine: (line: string) => void,
  onTrouble: (message: string) => void,
  signal: AbortSignal,
): Promise<void> {
  let skipsPast = true;
  while (!signal.aborted) {
    try {
      const found = path === "-" ? undefined : statSync(path);
      const chunks = found?.isFile() ? untilRotated(path, skipsPast ? found.size : 0, signal) : streamOf(path, signal);
      skipsPast = false;
      let rest = "";
      for await (const chunk of chunks) {
        // Every field that is read is ASCII. A collector may write a record and its line feed apart.
        const lines = (rest + chunk.toString("latin1")).split("\n");
        rest = (lines.pop() as string).slice(0, LONGEST_RECORD);
        for (const line of lines) onLine(line);
      }
      if (path === "-") return onTrouble("Standard input has ended, so no more flows will be read.");
    } catch (error) {
      if (signal.aborted) return;
      skipsPast = false;
      onTrouble(`Flows cannot be read from ${path}, which is tried again: ${(error as Error).message}`);
      await sleep(5 * POLL_MS, undefined, { signal }).catch(() => {});
    }
  }
}

function streamOf(path: string, signal: AbortSignal): Readable {
  if (path === "-") return addAbortSignal(signal, process.stdin);
  // A pipe that is open for writing too does not end when its writer restarts.
  const fd = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  return addAbortSignal(signal, new Socket({ fd, writable: false }));
}

/** Ends once the file has been cut short, or read to its end with another in its place. */
async function* untilRotated(path: string, from: number, signal: AbortSignal): AsyncGenerator<Buffer> {
  const file: FileHandle = await open(path);
  try {
    const buffer = Buffer.alloc(CHUNK);
    const { ino } = await file.stat();
    for (let position = from, replaced = false; !signal.aborted; ) {
      const { bytesRead } = await file.read(buffer, 0, CHUNK, position);
      position += bytesRead;
      if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
      else if (replaced) return;
      else {
        await sleep(POLL_MS, undefined, { signal });
        const now = await stat(path).catch(() => undefined);
        if (now?.ino === ino && now.size < position) return;
        // The collector writes to the old file until it is told to reopen.
        replaced = now !== undefined && now.ino !== ino && now.size > 0;
      }
    }
  } finally {
    await file.close();
  }
}
