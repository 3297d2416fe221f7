import type { NetworkData } from "../data.js";

/** In pixels, for the slowest link and the fastest. */
const [THINNEST, THICKEST] = [0.8, 3.6];

export interface LinkWidths {
  slowest: number;
  fastest: number;
  hasUnlimited: boolean;
  widthOf(bandwidth: number): number;
}

/** Widths grow with the logarithm of the speed. Absent where no link has a bandwidth. */
export function linkWidths({ links }: NetworkData): LinkWidths | undefined {
  const speeds = links.flatMap(([, , bandwidth]) => (bandwidth ? [bandwidth] : []));
  if (speeds.length === 0) return undefined;
  const [slowest, fastest] = [Math.min, Math.max].map((pick) => speeds.reduce((a, b) => pick(a, b)));
  const span = Math.log(fastest / slowest);
  return {
    slowest,
    fastest,
    hasUnlimited: links.some(([, , bandwidth]) => bandwidth === undefined),
    widthOf: (bandwidth) =>
      span > 0 ? THINNEST + ((THICKEST - THINNEST) * Math.log(Math.max(1, bandwidth / slowest))) / span : 1,
  };
}
