import { howManyFit } from "../../../domain/instance.js";

/** These keep the search to about a second, and within the stack. */
const MOST_STEPS = 5_000_000;
const MOST_DEPTH = 2000;

/** Equal pods, and what each takes of every resource. */
export interface PodType {
  count: number;
  uses: number[];
}

/** Whether each pod can be given a server with room for it. Undefined if the search gave up. */
export function packs(pods: PodType[], servers: number[][]): boolean | undefined {
  const rooms = [...servers];
  const placesFor = (uses: number[], from: number): number =>
    rooms.reduce((sum, room, server) => (server < from ? sum : sum + howManyFit(room, uses)), 0);
  // The types with the fewest places go first, so the first try is first-fit decreasing.
  const types = [...pods].sort((a, b) => placesFor(a.uses, 0) - placesFor(b.uses, 0) || 0);
  if (types.some(({ uses, count }) => placesFor(uses, 0) < count)) return false;

  let steps = 0;
  const place = (type: number, left: number, from: number, depth: number): boolean => {
    const { uses } = types[type];
    steps += depth > MOST_DEPTH ? Infinity : rooms.length;
    if (steps > MOST_STEPS || placesFor(uses, from) < left) return false;
    if (type === types.length - 1) return true;
    if (left === 0) return place(type + 1, types[type + 1].count, 0, depth + 1);
    const tried = new Set<string>();
    for (let server = from; server < rooms.length; server++) {
      const room = rooms[server];
      // Passing over a server to use an equal one gains nothing.
      if (tried.has(room.join())) continue;
      tried.add(room.join());
      for (let count = Math.min(left, howManyFit(room, uses)); count > 0 && steps <= MOST_STEPS; count--) {
        rooms[server] = room.map((amount, resource) => Math.max(0, amount - count * uses[resource]));
        if (place(type, left - count, server + 1, depth + 1)) return true;
      }
      rooms[server] = room;
    }
    return false;
  };
  if (types.length === 0 || place(0, types[0].count, 0, 0)) return true;
  return steps > MOST_STEPS ? undefined : false;
}
