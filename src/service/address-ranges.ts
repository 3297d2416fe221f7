// Sets of IP addresses, as sorted ranges on one line of numbers that holds IPv4 first and then IPv6.
import type { Address } from "../read/flows/address.js";
import { addressDigits } from "../read/scenario/addresses.js";

/** From `start` up to, but not including, `end`. */
export interface Range {
  start: bigint;
  end: bigint;
}

/** Far enough from IPv4 that no range spans both, and a multiple of every prefix's size. */
const IPV6_START = 1n << 128n;

/** `prefix` is an address or a prefix that has been checked. */
export function rangeOf(prefix: string): Range {
  const [address, length] = prefix.split("/");
  const digits = addressDigits(address) as string;
  const bits = 4 * digits.length;
  const start = BigInt(`0x${digits}`) + (bits === 128 ? IPV6_START : 0n);
  return { start, end: start + (1n << BigInt(bits - Number(length ?? bits))) };
}

export function pointOf({ bits, groups }: Address): bigint {
  const value = groups.subarray(0, bits / 16).reduce((sum, group) => (sum << 16n) | BigInt(group), 0n);
  return bits === 128 ? IPV6_START + value : value;
}

/** `ranges` are merged. */
export function holds(ranges: Range[], point: bigint): boolean {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].end <= point) low = middle + 1;
    else high = middle;
  }
  return low < ranges.length && ranges[low].start <= point;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => Number(a.start - b.start))) {
    const last = result.at(-1);
    if (!last || start > last.end) result.push({ start, end });
    else if (end > last.end) last.end = end;
  }
  return result;
}

export function without(ranges: Range[], holes: Range[]): Range[] {
  const sorted = merged(holes);
  const result: Range[] = [];
  let next = 0;
  for (let { start, end } of merged(ranges)) {
    for (; next < sorted.length && sorted[next].start < end; next++) {
      const hole = sorted[next];
      if (hole.start > start) result.push({ start, end: hole.start });
      if (hole.end > start) start = hole.end;
      // The hole may reach into the next range too.
      if (hole.end > end) break;
    }
    if (start < end) result.push({ start, end });
  }
  return result;
}

export function within(ranges: Range[], bounds: Range[]): Range[] {
  return without(ranges, without(ranges, bounds));
}

/** Whether every address of the prefixes `inner` is in `outer`. */
export function coversAll(outer: string[], inner: string[]): boolean {
  return String(outer) === String(inner) || without(inner.map(rangeOf), outer.map(rangeOf)).length === 0;
}

/** The fewest prefixes that hold exactly these addresses. */
export function prefixesOf(ranges: Range[]): string[] {
  const prefixes: string[] = [];
  for (let { start, end } of merged(ranges)) {
    while (start < end) {
      let free = (end - start).toString(2).length - 1;
      while (start % (1n << BigInt(free)) !== 0n) free--;
      prefixes.push(start < IPV6_START ? `${dotted(start)}/${32 - free}` : `${colons(start)}/${128 - free}`);
      start += 1n << BigInt(free);
    }
  }
  return prefixes;
}

function dotted(address: bigint): string {
  return [24n, 16n, 8n, 0n].map((shift) => (address >> shift) & 255n).join(".");
}

function colons(address: bigint): string {
  const groups = address.toString(16).slice(1).match(/.{4}/g) as string[];
  // A URL writes its host in the shortest form.
  return new URL(`http://[${groups.join(":")}]`).hostname.slice(1, -1);
}
