import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import type { NetworkData, Point } from "../data.js";
import { boxOf, spanOf } from "../outline.js";
import { search, spread } from "./spread.js";

/** A shorter link joins two nodes at one place, and says nothing of the scale. */
const LEAST_LENGTH = 1e-6;
/** The length of a link in the units that d3-force's defaults suit. */
const LINK_LENGTH = 30;
/** Nodes × ticks. A large network gets fewer ticks, so that the page opens at once. */
const WORK = 60_000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

type Links = NetworkData["links"];

/** A place for every node. Those with coordinates stay, and the others settle among their neighbours. */
export function layOut({ nodes, links }: NetworkData): Point[] {
  const given = nodes.map((node) => node.at);
  if (given.every((place) => place !== undefined)) return given;
  const neighbours = nodes.map((): number[] => []);
  for (const [from, to] of links) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  if (given.some(Boolean)) return fillIn(given, neighbours, links);
  const tied = [...links, ...tieParts(neighbours)];
  const start = spread(neighbours);
  const unit = typicalLength(start, tied) ?? 1;
  const parted = start.map((place, node) => nudge(place, node, unit / 4));
  return settle(parted, tied, unit, () => false, true);
}

/** Ties each separate part to the rim of the largest with an unseen link, so that none drifts away. Returns those links. */
function tieParts(neighbours: number[][]): Links {
  const seen = new Int32Array(neighbours.length).fill(-1);
  const parts: number[][] = [];
  for (const node of neighbours.keys()) if (seen[node] < 0) parts.push(search(neighbours, [node], seen).order);
  const [rim, ...ends] = parts.sort((a, b) => b.length - a.length).map((part) => part[part.length - 1]);
  return ends.map((end) => {
    neighbours[rim].push(end);
    neighbours[end].push(rim);
    return [rim, end];
  });
}

function fillIn(given: (Point | undefined)[], neighbours: number[][], links: Links): Point[] {
  const pinned = [...given.keys()].filter((node) => given[node]);
  const box = boxOf(given.filter((place) => place !== undefined));
  const unit = Math.max(spanOf(box) / 200, Math.min(spanOf(box) / 12, (typicalLength(given, links) ?? Infinity) / 2));
  const { hops, order } = search(neighbours, pinned);
  const places = [...given];
  for (let round = 0; round < 20; round++) {
    for (const node of order.slice(pinned.length)) {
      const around = neighbours[node].map((other) => places[other]).filter((place) => place !== undefined);
      const mean = (axis: number): number => around.reduce((sum, place) => sum + place[axis], 0) / around.length;
      places[node] = [mean(0), mean(1)];
    }
  }
  // What no link ties to a known place gathers below the rest.
  let strays = 0;
  const start = places.map((place, node): Point => {
    if (place) return hops[node] === 0 ? place : nudge(place, node, unit / 4);
    return nudge([box.left, box.bottom + 3 * unit], node, (unit / 2) * Math.sqrt(++strays));
  });

  const moving = [...given.keys()].filter((node) => !given[node] || neighbours[node].some((other) => !given[other]));
  const indexes = new Map(moving.map((node, index) => [node, index]));
  const ties = links
    .filter(([from, to]) => !given[from] || !given[to])
    .map(([from, to]) => [from, to].map((node) => indexes.get(node)) as [number, number]);
  const before = moving.map((node) => start[node]);
  const after = settle(before, ties, unit, (index) => hops[moving[index]] === 0, false);
  return start.map((place, node) => given[node] ?? after[indexes.get(node) ?? -1] ?? place);
}

function settle(start: Point[], links: Links, unit: number, isPinned: (node: number) => boolean, gather: boolean) {
  const scale = LINK_LENGTH / unit;
  const bodies = start.map((place, node) => {
    const [x, y] = [place[0] * scale, place[1] * scale];
    return isPinned(node) ? { x, y, fx: x, fy: y } : { x, y };
  });
  const ticks = Math.min(300, Math.floor(WORK / (bodies.length + links.length / 10)));
  const springs = forceLink(links.map(([source, target]) => ({ source, target }))).distance(LINK_LENGTH);
  const repulsion = forceManyBody().theta(1.1);
  const simulation = forceSimulation(bodies)
    .stop()
    .alpha(0.5)
    .alphaDecay(1 - 0.01 ** (1 / Math.max(1, ticks)))
    .force("links", springs)
    .force("repulsion", gather ? repulsion.strength(-60) : repulsion.distanceMax(4 * LINK_LENGTH));
  // A slight pull favours the wide shape of a screen.
  if (gather) simulation.force("x", forceX().strength(0.01)).force("y", forceY().strength(0.02));
  simulation.tick(ticks);
  return bodies.map(({ x, y }): Point => [x / scale, y / scale]);
}

/** The median length of the links whose ends are placed apart. */
function typicalLength(places: (Point | undefined)[], links: Links): number | undefined {
  const lengths = links
    .map(([from, to]) => [places[from], places[to]])
    .map(([a, b]) => (a && b ? Math.hypot(a[0] - b[0], a[1] - b[1]) : 0))
    .filter((length) => length > LEAST_LENGTH)
    .sort((a, b) => a - b);
  return lengths[lengths.length >> 1];
}

/** Parts nodes that share a place, the same way every time. */
function nudge([x, y]: Point, node: number, distance: number): Point {
  return [x + distance * Math.cos(node * GOLDEN_ANGLE), y + distance * Math.sin(node * GOLDEN_ANGLE)];
}
