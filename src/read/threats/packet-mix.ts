import { LEAST_PACKET_SIZE } from "../../domain/packets.js";
import type { PacketMix } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { formatRate } from "../../domain/text/format.js";
import type { Value } from "../value.js";

/** A size that is worked out from two rates may miss the least by their rounding. */
const ROUNDING = 1e-9;

/** What an attack or an open threat is made of. `rate` is undefined where it could not be read. */
export function readPacketMix(item: Value, rate: number | undefined): EveryField<PacketMix> {
  const mix = {
    packets: item.at("packets").packetRate(),
    packetSize: item.at("packetSize").packetSize(),
    vector: item.at("vector").text(),
  };
  if (!item.source.standIns?.has(item.data)) checkPacketMix(item, { ...mix, rate });
  return mix;
}

export function checkPacketMix(item: Value, { rate, packets, packetSize }: PacketMix & { rate?: number }): void {
  const [count, size] = [item.at("packets"), item.at("packetSize")];
  const least = `No packet is smaller than ${LEAST_PACKET_SIZE} bytes`;
  if (packets !== undefined && packetSize !== undefined) {
    size.fault(
      `packetSize ${size.shown} is given beside packets ${count.shown}. Keep one, as the rate gives the other.`,
    );
  } else if (packetSize !== undefined && packetSize < LEAST_PACKET_SIZE) {
    size.fault(`${size.shown} is too small. ${least}: give ${LEAST_PACKET_SIZE} or more.`);
  } else if (packets === 0 && rate) {
    count.fault(`${count.shown} packets a second carry no traffic. Give the packet rate, or leave it out.`);
  } else if (packets && rate !== undefined) {
    const bytes = (rate * 1e6) / 8 / packets;
    if (bytes >= LEAST_PACKET_SIZE * (1 - ROUNDING)) return;
    count.fault(
      `${count.shown}${typeof count.data === "number" ? " packets a second" : ""} at ${formatRate(rate)} makes packets of ${Math.floor(bytes * 100) / 100} bytes. ${least}: check the units of rate and packets.`,
    );
  }
}

/** A filter's `packets`. */
export function checkPacketLimit(value: Value, packets: unknown): void {
  if (packets !== 0) return;
  value.fault(
    `a filter with ${value.shown} packets a second stops nothing. Give its packet rate, such as 20 Mpps, or leave it out.`,
  );
}
