import fc from "fast-check";
import ipaddr from "ipaddr.js";
import { expect, test } from "vitest";
import { emptyAddress, parseAddress } from "../read/flows/address.js";
import { holds, pointOf, prefixesOf, rangeOf, within, without } from "./address-ranges.js";

const FAMILIES = [
  { bits: 32, at: (last) => `0.0.0.${last}` },
  { bits: 32, at: (last) => `255.255.255.${192 + last}` },
  { bits: 128, at: (last) => `::${last.toString(16)}` },
  { bits: 128, at: (last) => `2001:db8::${last.toString(16)}` },
];
const ADDRESSES = FAMILIES.flatMap(({ at }) => Array.from({ length: 64 }, (_, last) => at(last)));
const prefixes = fc.array(
  fc
    .tuple(fc.constantFrom(...FAMILIES), fc.nat(63), fc.nat(6))
    .map(([{ bits, at }, last, free]) => `${at((last >> free) << free)}/${bits - free}`),
  { maxLength: 12 },
);

function matched(list) {
  const parsed = list.map((prefix) => ipaddr.parseCIDR(prefix));
  return ADDRESSES.filter((text) => {
    const address = ipaddr.parse(text);
    return parsed.some((prefix) => prefix[0].kind() === address.kind() && address.match(prefix));
  });
}

test("differences and intersections hold the addresses that ipaddr.js says they should", () => {
  const address = emptyAddress();
  const property = fc.property(prefixes, prefixes, (some, others) => {
    const [ranges, holes, inOthers] = [some.map(rangeOf), others.map(rangeOf), new Set(matched(others))];
    const left = without(ranges, holes);
    const expected = matched(some).filter((each) => !inOthers.has(each));
    expect(matched(prefixesOf(left))).toEqual(expected);
    expect(prefixesOf(left).flatMap((prefix) => matched([prefix]))).toHaveLength(expected.length);
    expect(ADDRESSES.filter((text) => parseAddress(text, address) && holds(left, pointOf(address)))).toEqual(expected);
    expect(matched(prefixesOf(within(ranges, holes)))).toEqual(matched(some).filter((each) => inOthers.has(each)));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("neighbours merge, but IPv4 and IPv6 never do", () => {
  const all = ["128.0.0.0/1", "::/0", "0.0.0.0/1", "2001:DB8::1"];
  expect(prefixesOf(all.map(rangeOf))).toEqual(["0.0.0.0/0", "::/0"]);
});
