// Warnings that need only the resolved scenario, so that one built by a program gets them too.
import { isOpen } from "../../domain/cases.js";
import { DEFAULT_PACKET_SIZE, sharesTime, trafficOf } from "../../domain/packets.js";
import type { PacketMix, Scenario } from "../../domain/scenario.js";
import { formatNumber, listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { nearest, speltAlike } from "../nearest.js";

/** In bytes: the largest jumbo frame. A larger size most often means that a packet rate lacks its unit. */
const LARGEST_FRAME = 9216;
/** The search for near names compares every pair, so it keeps to this many vectors. */
const MOST_VECTORS = 1000;

type Flood = PacketMix & { rate: number };

/** What is doubtful in a scenario's packets, vectors and risk groups. */
export function doubtsOf(scenario: Scenario): string[] {
  return [
    ...(sharesTime(scenario) ? [...sizeDoubts(scenario), ...vectorDoubts(scenario)] : []),
    ...groupDoubts(scenario),
  ];
}

/** The scenario's own attacks get a sentence of their own, since a flow export may replace them. */
function about({ attacks, threats = [] }: Scenario, holds: (flood: Flood) => boolean): string[] {
  const own = attacks.filter(holds);
  const others = threats.filter((threat) => (isOpen(threat) ? holds(threat) : threat.attacks.some(holds)));
  const named = (noun: string, some: { id: string }[]): string[] =>
    some.length === 0 ? [] : [`the ${noun}${some.length > 1 ? "s" : ""} ${listed(some.map(({ id }) => quoted(id)))}`];
  return [...named("attack", own), ...named("threat", others)];
}

function sizeDoubts(scenario: Scenario): string[] {
  if (scenario.filters.every(({ packets }) => packets === undefined)) return [];
  const unknown = about(scenario, ({ rate, packets, packetSize }) => rate > 0 && (packets ?? packetSize) === undefined);
  const huge = about(scenario, (flood) => trafficOf(flood).packetSize > LARGEST_FRAME);
  return [
    ...unknown.map(
      (which) =>
        `The packet size is unknown in ${which}, and counts as ${DEFAULT_PACKET_SIZE} bytes. Give packets or packetSize: larger packets may need fewer filters.`,
    ),
    ...huge.map(
      (which) =>
        `Packets are over ${formatNumber(LARGEST_FRAME)} bytes each in ${which}, so the plan may be too small. Check the unit: a bare number in packets is packets a second, not Mpps.`,
    ),
  ];
}

function vectorDoubts({ attacks, threats = [], filters }: Scenario): string[] {
  const floods: Flood[] = [
    ...attacks,
    ...threats.flatMap<Flood>((threat) => (isOpen(threat) ? threat : threat.attacks)),
  ];
  const vectors = new Set(floods.flatMap(({ vector }) => vector ?? []));
  return filters.flatMap(({ id, stops = [] }) => {
    const others = [...vectors].filter((vector) => !stops.includes(vector)).slice(0, MOST_VECTORS);
    return stops.slice(0, MOST_VECTORS).flatMap((name) => {
      if (vectors.has(name)) return [];
      const near = nearest(name, others) ?? others.find((vector) => areAlike(name, vector));
      if (near === undefined) return [];
      return `The filter ${quoted(id)} stops ${quoted(name)}, which no attack has, and not the vector ${quoted(near)}. If they are the same, spell them alike.`;
    });
  });
}

/** As "syn" is like "SYN flood", or like "syn ack" that was meant as two. */
function areAlike(one: string, other: string): boolean {
  const within = (word: string, text: string): boolean =>
    text
      .toLowerCase()
      .split(/[\s/]+|[-_]flood$/)
      .includes(word.toLowerCase());
  return within(one, other) || within(other, one);
}

function groupDoubts({ nodes }: Scenario): string[] {
  const alike = speltAlike(nodes.flatMap(({ riskGroup }) => riskGroup ?? []));
  if (alike.length === 0) return [];
  return [
    `The risk groups ${listed(alike)} differ only in case or spacing, and are taken to be lost apart. If they are one, spell them alike.`,
  ];
}
