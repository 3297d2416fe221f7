import { quoted, scaled, splitNumeral, twoReadings } from "../domain/text/numerals.js";
import type { Parsed } from "../domain/text/rates.js";

/** Resources that Kubernetes counts in bytes, and we in GiB. */
export function isSize(resource: string): boolean {
  return /^(mem(ory)?|ram|disk|(ephemeral-)?storage|hugepages.*)$/i.test(resource);
}

/** How much one of `unit` is, for a resource: sizes are in GiB. */
export function amountUnit(unit: string, resource: string): number | undefined {
  if (/^(|cores?|v?cpus?)$/i.test(unit)) return 1;
  if (unit === "m" || /^millicores?$/i.test(unit)) return 1e-3;
  // Memory is sold as GB and counted in GiB.
  const size = /^([kmgtp])(i|i?[bo])$/i.exec(unit);
  if (size) return 1024 ** ("kmgtp".indexOf(size[1].toLowerCase()) - 2);
  if (!isSize(resource)) return undefined;
  if (/^(b|bytes?)$/i.test(unit)) return 2 ** -30;
  return /^[kKMGTP]$/.test(unit) ? 1000 ** ("kmgtp".indexOf(unit.toLowerCase()) + 1) / 2 ** 30 : undefined;
}

export function parseWithUnit(
  text: string,
  factorOf: (unit: string) => number | undefined,
  remedy: string,
): Parsed<number> {
  const numeral = splitNumeral(text);
  const factor = numeral && factorOf(numeral.unit);
  if (!numeral || factor === undefined) return { fault: `${quoted(text)} is not ${remedy}` };
  if (numeral.marks === "doubtful-comma") return { fault: twoReadings(text, numeral) };
  return { value: scaled(Number(numeral.plain), factor) };
}

export function parseNumber(text: string): Parsed<number> {
  return parseWithUnit(text, (unit) => (unit ? undefined : 1), "a number. Write one such as 130 or 0.5.");
}

export function parseAmount(text: string, resource: string): Parsed<number> {
  return parseWithUnit(text, (unit) => amountUnit(unit, resource), "an amount. Write one such as 4, 500m or 2Gi.");
}
