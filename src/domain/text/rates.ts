import { quoted, scaled, splitNumeral, twoReadings } from "./numerals.js";

/** A value that was read, or why it could not be: a sentence with the value and the remedy. */
export type Parsed<T> = { value: T } | { fault: string };

const EXAMPLE = "Write one such as 300 Mbps or 10 Gbps.";
const UNIT =
  /^(?:(kilo|mega|giga|tera|[kmgt])(i)?)? ?(bits?|bytes?|octets?|be|[boe])?( ?\/ ?s(?:ec(?:ond)?)?|ps| per second)?$/i;
const PACKETS = /^[kmgt]? ?(pps|(p|pkts?|packets?) ?(\/|per).*)$/i;

/** How many Mbps one of `unit` is. A fault is the end of a sentence that starts with the value. */
export function rateUnit(unit: string): Parsed<number> {
  if (unit === "") return { value: 1 };
  if (PACKETS.test(unit)) {
    return {
      fault:
        'is a packet rate. Give Mbps or Gbps here; a filter, an attack or a threat takes its packet rate as "packets".',
    };
  }
  const [, prefix = "", binary, quantity = "", perSecond = ""] = UNIT.exec(unit) ?? [];
  const ethernet = /^b?e$/i.test(quantity);
  if ((!prefix && !quantity) || (perSecond && !quantity) || (ethernet && !/^g$/i.test(prefix))) {
    return { fault: `is not a rate. ${EXAMPLE}` };
  }
  // Capitals throughout say nothing of b against B. GBPS is how operators shout Gbps, but GB/S could be either.
  const shouted = /[A-Z]/.test(perSecond);
  const bytes = /^(byte|o)/i.test(quantity) || (quantity === "B" && !shouted);
  if ((bytes && !perSecond) || (quantity === "B" && shouted && !/^ps$/i.test(perSecond))) {
    const letter = prefix.charAt(0).toUpperCase();
    return { fault: `could be bits or bytes a second. Write ${letter}bps for bits, or ${letter}B/s for bytes.` };
  }
  const power = prefix ? "kmgt".indexOf(prefix[0].toLowerCase()) + 1 : 0;
  return { value: ((binary ? 1024 : 1000) ** power * (bytes ? 8 : 1)) / 1e6 };
}

/** Reads a rate as operators write it, in Mbps. A bare number is Mbps. */
export function parseRate(text: string): Parsed<number> {
  const numeral = splitNumeral(text);
  if (!numeral) return { fault: `${quoted(text)} is not a rate. ${EXAMPLE}` };
  const unit = rateUnit(numeral.unit);
  if ("fault" in unit) return { fault: `${quoted(text)} ${unit.fault}` };
  if (numeral.marks === "doubtful-comma") return { fault: twoReadings(text, numeral) };
  const value = scaled(Number(numeral.plain), unit.value);
  if (value < 0) return { fault: `${quoted(text)} is negative. Give a rate that is 0 or more.` };
  return value < Infinity ? { value: Math.abs(value) } : { fault: `${quoted(text)} is too large. ${EXAMPLE}` };
}
