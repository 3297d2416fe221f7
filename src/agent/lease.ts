import { readFileSync } from "node:fs";
import type { SiteLimits } from "../domain/site-protocol.js";
import { writeFileAtomically } from "../write/atomic-file.js";
import { readLimits } from "./read-limits.js";

/** The service's last answer, which holds for a while without it. */
export interface Lease {
  limits: SiteLimits;
  /** When it ends, by `performance.now()`, which a change of the date does not move. */
  end: number;
}

export function leaseOf(limits: SiteLimits, seconds = limits.lifetime): Lease {
  return { limits, end: performance.now() + seconds * 1e3 };
}

export function secondsLeft({ end }: Lease): number {
  return Math.max(0, end - performance.now()) / 1e3;
}

export function saveLease(file: string, site: string, lease: Lease): void {
  const until = new Date(Date.now() + secondsLeft(lease) * 1e3);
  writeFileAtomically(file, `${JSON.stringify({ version: 1, site, until, ...lease.limits })}\n`);
}

/** Undefined if there is no such file. Throws if it is not this site's saved lease. */
export function loadLease(file: string, site: string): Lease | undefined {
  let saved: { version?: unknown; site?: unknown; until?: string } | null;
  try {
    saved = JSON.parse(readFileSync(file, "utf8"));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
  const seconds = (Date.parse(saved?.until ?? "") - Date.now()) / 1e3;
  if (saved?.version !== 1 || saved.site !== site || Number.isNaN(seconds)) {
    throw new Error("it does not hold this site's limits.");
  }
  const limits = readLimits(saved, file);
  // The clock may have been set back.
  return leaseOf(limits, Math.min(seconds, limits.lifetime));
}
