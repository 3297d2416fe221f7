import type { NetworkData, Point } from "../data.js";
import { type Frame, inSight, segments } from "./frame.js";
import type { Scene } from "./scene.js";

const LARGEST_SITE = 19;
const LEAST_CROSS = 11;
const TRIANGLE: Point[] = [
  [0, -1.1],
  [1, 0.7],
  [-1, 0.7],
];
const DIAMOND: Point[] = [
  [0, -1.15],
  [1.15, 0],
  [0, 1.15],
  [-1.15, 0],
];

/** Draws links, routes and symbols. Returns the radius of each symbol in sight, for the labels to keep clear of. */
export function drawNetwork(frame: Frame, network: NetworkData, scene: Scene): Map<number, number> {
  frame.context.lineCap = "round";
  frame.context.lineJoin = "round";
  drawHalos(frame, scene);
  drawLinks(frame, network, scene);
  drawRoutes(frame, scene);
  drawNodes(frame, network);
  return drawSymbols(frame, network, scene);
}

function line({ context }: Frame, [a, b]: [Point, Point]): void {
  context.beginPath();
  context.moveTo(a[0], a[1]);
  context.lineTo(b[0], b[1]);
  context.stroke();
}

function circle({ context }: Frame, [x, y]: Point, radius: number): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

function polygon({ context }: Frame, corners: Point[], [x, y]: Point, size: number, [cos, sin] = [1, 0]): void {
  context.beginPath();
  for (const [dx, dy] of corners) context.lineTo(x + (dx * cos - dy * sin) * size, y + (dx * sin + dy * cos) * size);
  context.closePath();
}

function arrowhead(frame: Frame, [a, b]: [Point, Point], size: number, along: number): void {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const length = Math.hypot(dx, dy);
  if (length < 7 * size) return;
  polygon(frame, TRIANGLE, [a[0] + dx * along, a[1] + dy * along], size, [-dy / length, dx / length]);
  frame.context.fill();
}

/** Marks a lost site. It has a rim, so that it shows on any symbol. */
function cross(frame: Frame, [x, y]: Point, radius: number): void {
  const { context, palette } = frame;
  const arm = 0.75 * radius;
  for (const [colour, width] of [
    [palette.card, 6.5],
    [palette.lost, 3.5],
  ] as const) {
    context.strokeStyle = colour;
    context.lineWidth = width;
    for (const slope of [arm, -arm])
      line(frame, [
        [x - arm, y - slope],
        [x + arm, y + slope],
      ]);
  }
}

/** Broad strokes under the links. The worse a load, the broader, so that colour is not the only sign. */
function drawHalos(frame: Frame, { exposed, loads, taken }: Scene): void {
  const { context, palette, roominess } = frame;
  for (const [links, colour, width] of [
    [taken, palette.taken, 9],
    [loads.light, palette.light, 5],
    [loads.busy, palette.busy, 7],
    [loads.over, palette.over, 10],
    [exposed, palette.risk, 6],
  ] as const) {
    context.strokeStyle = colour;
    context.lineWidth = 2 + width * roominess;
    for (const { from, to } of links) for (const segment of segments(frame, from, to)) line(frame, segment);
  }
}

function drawLinks(frame: Frame, { nodes, links, directed }: NetworkData, { widths }: Scene): void {
  const { context, palette } = frame;
  context.strokeStyle = context.fillStyle = palette.link;
  const scale = links.length > 1000 ? 0.5 : 1;
  // The links of a dense mesh would merge into a blot.
  context.globalAlpha = links.length > 200 ? Math.max(0.2, Math.min(1, (2.5 * nodes.length) / links.length)) : 1;
  for (const [from, to, bandwidth] of links) {
    context.lineWidth = scale * (widths && bandwidth !== undefined ? widths.widthOf(bandwidth) : 1);
    if (widths?.hasUnlimited) context.setLineDash(bandwidth === undefined ? [4, 4] : []);
    for (const segment of segments(frame, from, to)) {
      line(frame, segment);
      if (directed) arrowhead(frame, segment, 3.5, 0.7);
    }
  }
  context.setLineDash([]);
  context.globalAlpha = 1;
}

function drawRoutes(frame: Frame, { flows, bottlenecks }: Scene): void {
  const { context, palette, roominess } = frame;
  const pipes = bottlenecks.flatMap(({ from, to }) => (to === undefined ? [] : segments(frame, from, to)));
  for (const [colour, wall] of [
    [palette.full, 2 + 3 * roominess],
    [palette.land, 0],
  ] as const) {
    context.strokeStyle = colour;
    context.lineWidth = 1 + 6 * roominess + wall;
    for (const pipe of pipes) line(frame, pipe);
  }
  for (const { from, to, share } of flows) {
    const width = share > 0 ? 0.5 + (1 + 3.5 * share) * roominess : 2;
    context.strokeStyle = context.fillStyle = share > 0 ? palette.attack : palette.ink;
    context.lineWidth = width;
    context.setLineDash(share > 0 ? [] : [1, 5]);
    for (const segment of segments(frame, from, to)) {
      line(frame, segment);
      if (share > 0) arrowhead(frame, segment, 3 + width * 0.8, 0.55);
    }
  }
  context.setLineDash([]);
}

function drawNodes(frame: Frame, { nodes }: NetworkData): void {
  const { context, palette, spots } = frame;
  const visible = [...spots.keys()].filter((node) => inSight(frame, spots[node]));
  const radius = Math.max(0.9, Math.min(3, frame.width / 28 / Math.sqrt(visible.length)));
  context.strokeStyle = palette.node;
  context.lineWidth = 1;
  for (const node of visible) {
    const estimated = frame.wrap < Infinity && !nodes[node].at;
    context.fillStyle = estimated ? palette.card : palette.node;
    if (radius < 1.2 && !estimated) {
      context.fillRect(spots[node][0] - radius, spots[node][1] - radius, 2 * radius, 2 * radius);
      continue;
    }
    circle(frame, spots[node], estimated ? radius + 0.5 : radius);
    context.fill();
    if (estimated) context.stroke();
  }
}

function drawSymbols(frame: Frame, { nodes }: NetworkData, scene: Scene): Map<number, number> {
  const { context, palette, spots, roominess } = frame;
  const radii = new Map<number, number>();
  const claim = (node: number, radius: number): number => {
    radii.set(node, Math.max(radius, radii.get(node) ?? 0));
    return radius;
  };
  const paint = (fill: string): void => {
    context.fillStyle = fill;
    context.fill();
    context.stroke();
  };
  const mark = 1.2 + 5.8 * roominess;

  context.lineWidth = 1;
  for (const { node, size, faded, running } of scene.sites) {
    if (!inSight(frame, spots[node])) continue;
    const isEnd = scene.sources.has(node) || scene.targets.has(node);
    // A small site must still show from behind a source or a target.
    const radius = Math.max(isEnd ? mark * 1.3 : 1.5 + 3 * roominess, size * LARGEST_SITE * Math.sqrt(roominess));
    context.globalAlpha = faded ? 0.2 : 0.85;
    context.strokeStyle = running ? palette.site : palette.card;
    context.lineWidth = running ? 2.5 : roominess;
    circle(frame, spots[node], faded ? radius : claim(node, radius));
    paint(running ? palette.card : palette.site);
  }
  context.globalAlpha = 1;

  const ring = (node: number, colour: string, width: number): void => {
    context.strokeStyle = colour;
    context.lineWidth = width;
    circle(frame, spots[node], claim(node, (radii.get(node) ?? mark) + 3));
    context.stroke();
  };
  for (const { from, to } of scene.bottlenecks) if (to === undefined) ring(from, palette.full, 4);
  for (const node of scene.faults) ring(node, palette.attack, 2.5);

  context.strokeStyle = palette.card;
  context.lineWidth = 1.4 * roominess;
  const stamp = (node: number, shape: Point[], size: number, colour: string): void => {
    if (!inSight(frame, spots[node])) return;
    polygon(frame, shape, spots[node], claim(node, size));
    paint(colour);
  };
  const { sources, targets } = scene;
  // Targets are few and matter most, so they stay large and on top. A source at a target sits inside its symbol.
  const large = Math.max(mark, 4.5);
  for (const node of sources) if (!targets.has(node)) stamp(node, TRIANGLE, mark, palette.attack);
  for (const node of targets) {
    stamp(node, DIAMOND, sources.has(node) ? large * 1.3 : large, palette.target);
    if (sources.has(node)) stamp(node, TRIANGLE, large * 0.7, palette.attack);
  }
  for (const node of scene.lost) cross(frame, spots[node], claim(node, Math.max(LEAST_CROSS, radii.get(node) ?? 0)));
  // A symbol hides the hollow dot that marks a guessed place.
  context.setLineDash([2, 4]);
  for (const node of [...radii.keys()]) if (frame.wrap < Infinity && !nodes[node].at) ring(node, palette.ink, 1.2);
  context.setLineDash([]);
  if (scene.chosenNode !== undefined) ring(scene.chosenNode, palette.ink, 2);
  return radii;
}
