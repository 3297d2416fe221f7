import type { NetworkNode } from "../../domain/scenario.js";
import type { Basemap, Point } from "./data.js";
import { boxOf, boxOfOutline, decodeOutline, encodeOutline, spanOf, thin } from "./outline.js";

/** Places that span less are one point, and make no map. */
const LEAST_SPAN = 1e-4;
const RADIANS = Math.PI / 180;
const HIGHEST_LATITUDE = 85;
/** Where a network that circles the globe is cut: the Bering Strait. */
const PACIFIC_SEAM = -169;
const NARROWEST_OCEAN = 30;

/** Mercator, in degrees at the equator, with y downward. It keeps shapes true at every zoom. */
function project([lon, lat]: Point): Point {
  return [lon, heightOf(lat)];
}

function heightOf(lat: number): number {
  const latitude = Math.max(-HIGHEST_LATITUDE, Math.min(HIGHEST_LATITUDE, lat));
  return -Math.asinh(Math.tan(latitude * RADIANS)) / RADIANS;
}

/** The longitude of the map's left edge: in the widest stretch that has no node. */
function seamOf(longitudes: number[]): number {
  const sorted = longitudes.toSorted((a, b) => a - b);
  let [seam, widest] = [PACIFIC_SEAM, NARROWEST_OCEAN];
  sorted.forEach((lon, index) => {
    const gap = lon - (index > 0 ? sorted[index - 1] : sorted[sorted.length - 1] - 360);
    if (gap > widest) [seam, widest] = [lon - gap / 2, gap];
  });
  return seam;
}

/** Each node's place on the map. Fewer than two distinct places give a map no scale, and then no node has one. */
export function placesOf(nodes: NetworkNode[]): (Point | undefined)[] {
  const positions = nodes.map(({ lon = Number.NaN, lat = Number.NaN }): Point | undefined =>
    Math.abs(lon) <= 360 && Math.abs(lat) <= 90 ? [((lon + 540) % 360) - 180, lat] : undefined,
  );
  const known = positions.filter((position) => position !== undefined);
  if (!(spanOf(boxOf(known.map(project))) > LEAST_SPAN)) return nodes.map(() => undefined);
  const seam = seamOf(known.map(([lon]) => lon));
  return positions.map((position) => {
    if (!position) return undefined;
    const [x, y] = project(position);
    return [Number((x < seam ? x + 360 : x).toFixed(5)), Number(y.toFixed(5))];
  });
}

/** The world around `places`: in detail among them, and ever coarser with the distance. */
export function basemapAround(places: Point[], world: Basemap): Basemap {
  const box = boxOf(places);
  const finest = Math.max(0.01, Math.min(0.12, spanOf(box) / 1000));
  const middle = (box.left + box.right) / 2;
  const unit = finest / 4;
  const toleranceAt = (x: number, y: number): number =>
    Math.max(finest, Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom) / 70);

  function select(outlines: number[][], fewestPoints: number): number[][] {
    return outlines.flatMap((steps) => {
      const outline = decodeOutline(steps, world.unit);
      for (let at = 1; at < outline.length; at += 2) outline[at] = heightOf(outline[at]);
      const { left, right } = boxOfOutline(outline);
      return [-360, 0, 360, 720]
        .filter((shift) => right + shift > middle - 270 && left + shift < middle + 270)
        .flatMap((shift) => {
          const kept = thin(outline, (x, y) => toleranceAt(x + shift, y));
          if (kept.length < 2 * fewestPoints) return [];
          const moved = encodeOutline(kept, unit);
          moved[0] += Math.round(shift / unit);
          return [moved];
        });
    });
  }
  return { unit, land: select(world.land, 4), borders: select(world.borders, 2) };
}
