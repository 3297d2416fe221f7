import type { LinkLoadData } from "./data.js";

/** In percent. Operators tend to plan an upgrade from about here. */
export const BUSY = 80;

export type Band = "light" | "busy" | "over";

/** All traffic as a percentage of the bandwidth. It is rounded up, but for the rounding of quotas. */
export function fillOf({ bandwidth, load, offered }: Pick<LinkLoadData, "bandwidth" | "load" | "offered">): number {
  const total = load + offered;
  return total > 0 ? Math.ceil((100 * total) / Math.max(bandwidth, 1e-3) - 1e-3) : 0;
}

export function bandOf(fill: number): Band {
  return fill > 100 ? "over" : fill > BUSY ? "busy" : "light";
}
