import type { Point } from "../data.js";

export const COLOURS = [
  "sea",
  "land",
  "border",
  "link",
  "node",
  "site",
  "attack",
  "target",
  "full",
  "risk",
  "light",
  "busy",
  "over",
  "taken",
  "lost",
  "ink",
  "muted",
  "card",
] as const;
export type Palette = Record<(typeof COLOURS)[number], string>;

/** One drawing of the map. Sizes are in CSS pixels, and a place p on the plane is drawn at p × scale + origin. */
export interface Frame {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
  scale: number;
  origin: Point;
  /** Where each node is drawn. */
  spots: Point[];
  /** The width of the world, where a link may leave by one edge and return by the other. */
  wrap: number;
  /** Shrinks the symbols where many are in sight. At most 1. */
  roominess: number;
  palette: Palette;
}

export function inSight({ width, height }: Frame, [x, y]: Point, margin = 20): boolean {
  return x > -margin && y > -margin && x < width + margin && y < height + margin;
}

/** The parts of a link that may be in sight: two, where the short way round crosses the map's edge. */
export function segments(frame: Frame, from: number, to: number): [Point, Point][] {
  const [a, b] = [frame.spots[from], frame.spots[to]];
  const shift = Math.abs(b[0] - a[0]) > frame.wrap / 2 ? Math.sign(b[0] - a[0]) * frame.wrap : 0;
  const parts: [Point, Point][] = [[a, [b[0] - shift, b[1]]]];
  if (shift) parts.push([[a[0] + shift, a[1]], b]);
  return parts.filter(
    ([[x1, y1], [x2, y2]]) =>
      Math.max(x1, x2) > 0 && Math.max(y1, y2) > 0 && Math.min(x1, x2) < frame.width && Math.min(y1, y2) < frame.height,
  );
}
