// Made-up networks and attacks, so that the benchmark needs no data.
import { writeFileSync } from "node:fs";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";

function dice(seed) {
  const random = mersenne(seed);
  return (limit) => uniformInt(random, 0, limit - 1);
}

/** Like a carrier's backbone: a square grid of towns, joined by a random tree and then by enough links for 1.3 a node. */
export function meshTopology(size, seed = 1) {
  const below = dice(seed);
  const width = Math.ceil(Math.sqrt(size));
  const nodes = Array.from({ length: size }, (_, index) => ({ id: `n${index}`, resources: {} }));
  const links = nodes.slice(1).flatMap((_, before) => {
    const index = before + 1;
    const earlier = [index % width > 0 && index - 1, index >= width && index - width].filter(
      (other) => other !== false,
    );
    const chosen = below(100) < 35 ? earlier : [earlier[below(earlier.length)]];
    return chosen.map((other) => ({ from: `n${other}`, to: `n${index}` }));
  });
  return { directed: false, nodes, links, filters: [], attacks: [] };
}

const SITES = [{}, { cpu: 16, memory: 64 }, { cpu: 64, memory: 256 }, { cpu: 256, memory: 1024, nic: 4 }];
const FILTERS = [
  { id: "small", capacity: 10_000, cost: 300, uses: { cpu: 4, memory: 8 } },
  { id: "medium", capacity: 40_000, cost: 1000, uses: { cpu: 16, memory: 32 } },
  { id: "large", capacity: 100_000, cost: 2100, uses: { cpu: 8, memory: 32, nic: 1 } },
];

/** Three filter types, and attacks of 2 to 40 Gbps that enter at sites, twenty to a target. */
export function operatorScenario(size, attackCount, seed = 1) {
  const below = dice(seed);
  const topology = meshTopology(size, seed);
  const kinds = topology.nodes.map(() => Math.floor(below(10) / 3));
  const nodes = topology.nodes.map(({ id }, index) => ({
    id,
    resources: SITES[kinds[index]],
    costFactor: [1, 1.2, 1.5][below(3)],
  }));
  const oneOf = (least) => {
    const fit = nodes.filter((_, index) => kinds[index] >= least);
    return fit[below(fit.length)].id;
  };
  const targets = Array.from({ length: Math.ceil(attackCount / 20) }, () => oneOf(3));
  const attacks = Array.from({ length: attackCount }, (_, index) => ({
    id: `a${index + 1}`,
    source: oneOf(1),
    target: targets[index % targets.length],
    rate: 2000 + 10 * below(3801),
  }));
  return { ...topology, nodes, filters: FILTERS, attacks };
}

/** Each link gets one of the speeds, which are in Gbps. */
export function withBandwidths(scenario, speeds, seed = 2) {
  const below = dice(seed);
  return {
    ...scenario,
    links: scenario.links.map((link) => ({ ...link, bandwidth: 1000 * speeds[below(speeds.length)] })),
  };
}

export function writeScenario(file, { directed, nodes, links, filters, attacks, penalty }) {
  writeFileSync(file, JSON.stringify({ network: { directed, nodes, links }, filters, attacks, penalty }));
  return file;
}
