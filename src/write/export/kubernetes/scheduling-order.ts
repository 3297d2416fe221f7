import { howManyFit } from "../../../domain/instance.js";
import { type PodType, packs } from "./bin-packing.js";

/** Keeps the search to about a tenth of a second. */
const MOST_STEPS = 200_000;

/**
 * Whether every pod finds a server, in whatever order they come and whichever server with room each is given.
 * The scheduler places one pod at a time and never moves one, so it can miss a packing. False if the search gave up.
 */
export function packsInAnyOrder(pods: PodType[], servers: number[][]): boolean {
  if (servers.length === 1) return packs(pods, servers) === true;
  return pods.every((last) => hasPlacesToSpare(last, pods, servers) || !mayBeShutOut(last, pods, servers));
}

/** A quick proof: each pod of another type is charged the most places that it could spoil. */
function hasPlacesToSpare(last: PodType, pods: PodType[], servers: number[][]): boolean {
  const spoiledBy = ({ uses }: PodType): number =>
    Math.max(0, ...last.uses.map((amount, resource) => (amount > 0 ? Math.ceil(uses[resource] / amount) : 0)));
  const places = servers.reduce((sum, room) => sum + howManyFit(room, last.uses), 0);
  return places >= pods.reduce((sum, type) => sum + type.count * spoiledBy(type), 0);
}

/** Whether the other pods can leave no server with room for one of the type `last`. True if the search gave up. */
function mayBeShutOut(last: PodType, pods: PodType[], servers: number[][]): boolean {
  let steps = 0;
  // Each state holds the pods of every type that are left, once the servers so far are too full for `last`.
  let states = [pods.map((type) => type.count - (type === last ? 1 : 0))];
  for (const server of servers) {
    const next = new Map<string, number[]>();
    const fill = (room: number[], left: number[], type: number): void => {
      if (howManyFit(room, last.uses) < 1) next.set(left.join(), left);
      else if (type < pods.length) {
        const { uses } = pods[type];
        const most = Math.min(left[type], howManyFit(room, uses));
        for (let count = 0; count <= most && ++steps <= MOST_STEPS; count++) {
          const rest = room.map((amount, resource) => Math.max(0, amount - count * uses[resource]));
          const stillLeft = left.map((pending, other) => (other === type ? pending - count : pending));
          fill(rest, stillLeft, type + 1);
          if (howManyFit(rest, last.uses) < 1) break;
        }
      }
    };
    for (const left of states) fill(server, left, 0);
    if (steps > MOST_STEPS) return true;
    states = [...next.values()];
  }
  return states.length > 0;
}
