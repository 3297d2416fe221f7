import type { Parsed } from "../domain/text/rates.js";
import { parseWithUnit } from "./amounts.js";

const PACKET_RATE =
  /^(kilo|mega|giga|millions?|[kmgt])? ?(?:pps|(?:p|pkts?|packets?)(?: ?(?:\/ ?|per )s(?:ec(?:ond)?)?)?|\/ ?s)?$/i;

/** How many packets a second one of `unit` is. Nobody counts millipackets, so mpps is Mpps. */
export function packetRateUnit(unit: string): number | undefined {
  const match = PACKET_RATE.exec(unit);
  if (!match) return undefined;
  return match[1] ? 1000 ** ("kmgt".indexOf(match[1][0].toLowerCase()) + 1) : 1;
}

/** How many bytes one of `unit` is. No packet's size is given in bits, so b is B. */
export function packetSizeUnit(unit: string): number | undefined {
  return /^(|b|o|bytes?|octets?)( ?(\/ ?|per )(p|pkt|packet))?$/i.test(unit) ? 1 : undefined;
}

export function parsePacketRate(text: string): Parsed<number> {
  return parseWithUnit(text, packetRateUnit, "a packet rate. Write one such as 15 Mpps or 800 kpps.");
}

export function parsePacketSize(text: string): Parsed<number> {
  return parseWithUnit(text, packetSizeUnit, "a packet size. Write one in bytes, such as 468 or 468 B.");
}
