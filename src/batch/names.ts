import { digest } from "./job.js";

/** Leaves room for ".plan.json" and a number in the 255 bytes that file systems allow. */
const LONGEST_NAME_BYTES = 200;

/** Names that differ only in case or in how an accent is stored are one file on macOS and Windows. */
export function nameKey(name: string): string {
  return name.normalize("NFC").toLowerCase();
}

/** Hands out file names that are safe on every system, and none of them twice. */
export class Names {
  readonly #taken = new Set<string>();

  claim(wanted: string): string {
    const safe = shortened(wanted.replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069/\\:*?"<>|]|^\.|^$/gu, "_"));
    let name = safe;
    for (let number = 2; this.#taken.has(nameKey(name)); number++) name = `${safe}-${number}`;
    this.#taken.add(nameKey(name));
    return name;
  }
}

function shortened(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST_NAME_BYTES) return name;
  return `${[...name].slice(0, 40).join("")}-${digest(name).slice(0, 12)}`;
}
