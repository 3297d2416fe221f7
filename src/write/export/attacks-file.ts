import { trafficOf } from "../../domain/packets.js";
import type { Attack } from "../../domain/scenario.js";
import { formatNumber, formatPackets, formatRate } from "../../domain/text/format.js";
import { csvText } from "../csv-text.js";
import { yamlLine } from "./yaml-text.js";

/** One attack on each line, so that it reads like a table and works as a scenario's attacks file. */
export function attacksYaml(attacks: Attack[]): string {
  if (attacks.length === 0) return "attacks: []\n";
  const entries = attacks.map(
    ({ id, source, target, rate, packets, vector }) => `  - ${yamlLine({ id, source, target, rate, packets, vector })}`,
  );
  const width = Math.max(...entries.map((entry) => entry.length));
  const lines = attacks.map((attack, at) => `${entries[at].padEnd(width)}  # ${inRoundFigures(attack)}\n`);
  return `attacks:\n${lines.join("")}`;
}

function inRoundFigures(attack: Attack): string {
  const rate = formatRate(Number(attack.rate.toPrecision(3)));
  if (!attack.packets) return rate;
  const size = formatNumber(Math.round(trafficOf(attack).packetSize));
  return `${rate}, ${formatPackets(Number(attack.packets.toPrecision(3)))} of ${size} bytes`;
}

export function attacksCsv(attacks: Attack[]): string {
  const more = (["packets", "vector"] as const).filter((key) => attacks.some((attack) => attack[key] !== undefined));
  const rows = attacks.map((one) => [one.id, one.source, one.target, one.rate, ...more.map((key) => one[key])]);
  return csvText([["id", "source", "target", "rate (Mbps)", ...more], ...rows]);
}
