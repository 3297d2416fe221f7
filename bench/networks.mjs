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

/** Two threats of 120 Gbps, each between other large sites, so that either end of a route could stop it alone. */
export function withOpenThreats(scenario, sourceCount, targetCount, seed = 3) {
  const below = dice(seed);
  const threats = ["north", "south"].map((id) => {
    const large = scenario.nodes.filter(({ resources }) => resources.cpu >= 64).map((node) => node.id);
    const some = (count) => Array.from({ length: count }, () => large.splice(below(large.length), 1)[0]);
    return { id, sources: some(sourceCount), targets: some(targetCount), rate: 120_000 };
  });
  return { ...scenario, threats };
}

/** Deals the attacks among incidents at random, at half their rates, so that a source can stop its own. */
export function withIncidents(scenario, count, seed = 4) {
  const below = dice(seed);
  const left = scenario.attacks.filter(({ source, target }) => source !== target);
  const threats = Array.from({ length: count }, (_, index) => ({ id: `incident-${index + 1}`, attacks: [] }));
  for (let turn = 0; left.length > 0; turn++) {
    const [attack] = left.splice(below(left.length), 1);
    threats[turn % count].attacks.push({ ...attack, rate: attack.rate / 2 });
  }
  return { ...scenario, attacks: [], threats };
}

const PACKET_LIMITS = [{ packets: 10e6 }, { packets: 50e6 }, { packets: 120e6, stops: ["ntp", "dns", "udp"] }];
const VECTORS = [
  { vector: "syn", packetSize: 64, share: 0.25 },
  { vector: "udp", packetSize: 100, share: 0.5 },
  { vector: "ntp", packetSize: 468, share: 1 },
  { vector: "dns", packetSize: 1400, share: 1 },
];

/** Filters with packet limits, the largest for UDP only, and four vectors. Floods of small packets carry fewer bits. */
export function withPackets(scenario, seed = 5) {
  const below = dice(seed);
  const attacks = scenario.attacks.map((attack) => {
    const { share, ...traffic } = VECTORS[below(VECTORS.length)];
    return { ...attack, ...traffic, rate: share * attack.rate };
  });
  return {
    ...scenario,
    attacks,
    filters: scenario.filters.map((filter, type) => ({ ...filter, ...PACKET_LIMITS[type] })),
  };
}

/** Links of 40 to 400 Gbps that are 20% to 50% full, with metrics by their speed, under the IGP's routes. */
export function withRoutes(scenario, seed = 6) {
  const below = dice(seed);
  const links = withBandwidths(scenario, [40, 100, 100, 400]).links.map((link) => ({
    ...link,
    metric: 4e6 / link.bandwidth + below(4),
    load: (link.bandwidth * (20 + below(31))) / 100,
  }));
  return { ...scenario, links, routing: "igp" };
}

export function writeScenario(file, { directed, nodes, links, ...rest }) {
  writeFileSync(file, JSON.stringify({ network: { directed, nodes, links }, ...rest }));
  return file;
}
