import { Random } from "../search/common/random.js";

const SITES = [{}, { cpu: 16 }, { cpu: 64 }, { cpu: 256, nic: 4 }];
const FILTERS = [
  { id: "small", capacity: 10_000, cost: 300, uses: { cpu: 4 } },
  { id: "medium", capacity: 40_000, cost: 1000, uses: { cpu: 16 } },
  { id: "large", capacity: 100_000, cost: 2100, uses: { cpu: 8, nic: 1 } },
];

/** A ring with chords and three filter types: beyond brute force, and with many attacks beyond a quick proof. */
export function ringScenario({ seed, size, attacks }) {
  const random = new Random(seed);
  const id = (index) => `n${index % size}`;
  const nodes = Array.from({ length: size }, (_, index) => ({
    id: id(index),
    resources: SITES[index % 3 === 0 ? 1 + random.below(3) : random.below(4)],
    costFactor: [1, 1.2, 1.5][random.below(3)],
  }));
  const links = nodes.flatMap((_, index) => [
    { from: id(index), to: id(index + 1) },
    ...(random.next() < 0.3 ? [{ from: id(index), to: id(index + 2 + random.below(size / 2 - 3)) }] : []),
  ]);
  const host = () => id(3 * random.below(size / 3));
  const targets = Array.from({ length: Math.ceil(attacks / 10) }, host);
  return {
    directed: false,
    nodes,
    links,
    filters: FILTERS,
    attacks: Array.from({ length: attacks }, (_, index) => ({
      id: `a${index}`,
      source: host(),
      target: targets[index % targets.length],
      rate: 1000 + 10 * random.below(3000),
    })),
  };
}
