import { trafficOf } from "../../../domain/packets.js";
import { type Attack, type PacketMix, type Scenario, sourcesOf } from "../../../domain/scenario.js";
import { printable } from "../../terminal-text.js";
import type { AttackData, TrafficData } from "../data.js";
import type { IndexOf } from "./lookup.js";

/** Packets are given where they are stated, or where filters count them. */
export function trafficData({ filters }: Scenario, mix: PacketMix & { rate: number }): TrafficData {
  const { rate, vector, packets, packetSize } = mix;
  const counted = [packets, packetSize, ...filters.map((filter) => filter.packets)].some(
    (value) => value !== undefined,
  );
  return {
    rate,
    vector: vector && printable(vector),
    packets: counted ? (packets ?? (rate * 1e6) / 8 / trafficOf(mix).packetSize) : undefined,
  };
}

export function attackData(scenario: Scenario, attacks: Attack[], node: IndexOf): AttackData[] {
  return attacks.map((attack) => ({
    id: printable(attack.id),
    sources: sourcesOf(attack).map(node),
    target: node(attack.target),
    ...trafficData(scenario, attack),
  }));
}
