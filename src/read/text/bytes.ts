import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { InputError } from "../../domain/errors.js";
import { refusal } from "../findings.js";
import { LIMITS, TOO_LARGE } from "../limits.js";

const REMEDIES: Record<string, string> = {
  ENOENT: "there is no such file. Check its name and folder.",
  ENOTDIR: "there is no such file. Check its name and folder.",
  EISDIR: "it is a folder. Give the name of a file.",
  EACCES: "permission is denied. Make it readable, or copy it.",
};

export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(path);
}

export const NO_URLS = "is a URL, and scrubplan opens none. Download the file and give its path.";

/** A file's content, unpacked if it is gzipped. */
export async function readBytes(file: string): Promise<Buffer> {
  if (typeof file !== "string" || file === "") throw new InputError("No file is named. Give the path of one.");
  if (isUrl(file)) throw refusal(file, undefined, NO_URLS);
  const bytes = readWithinLimit(file);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const { gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.bytes, chunkSize: 1 << 20 });
  } catch (error) {
    const large = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    throw refusal(
      file,
      undefined,
      large ? `unpacked, it ${TOO_LARGE}` : "is a damaged gzip file. Pack or copy it again.",
    );
  }
}

function readWithinLimit(file: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    const stats = fstatSync(descriptor);
    if (stats.size > LIMITS.bytes) throw refusal(file, undefined, TOO_LARGE);
    return stats.isFile() ? readFileSync(descriptor) : readPipe(descriptor, file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError([{ file, code: "unreadable-file", message: `cannot be read: ${REMEDIES[code] ?? message}` }]);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A pipe or a device does not say how long it is. */
function readPipe(descriptor: number, file: string): Buffer {
  const [chunks, buffer]: [Buffer[], Buffer] = [[], Buffer.allocUnsafe(1 << 16)];
  for (let total = 0; total <= LIMITS.bytes; ) {
    const length = readSync(descriptor, buffer);
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, length)));
    total += length;
  }
  throw refusal(file, undefined, TOO_LARGE);
}
