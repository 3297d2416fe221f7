import type { Exporter } from "../../domain/scenario.js";
import { defined, isRecord, oneOrMore, type Value } from "../value.js";

const EXPORTER_KEYS = ["address", "interfaces", "sampling"] as const;

/** An address as hexadecimal digits: 8 for IPv4, 32 for IPv6. Forms such as 010.0.0.1 or 10.1 are not addresses. */
export function addressDigits(text: string): string | undefined {
  if (text.length > 45) return undefined;
  if (!text.includes(":")) {
    const parts = text.split(".");
    const valid = parts.length === 4 && parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256);
    return valid ? parts.map((part) => Number(part).toString(16).padStart(2, "0")).join("") : undefined;
  }
  const plain = text.replace(/(?<=:)\d+\.[\d.]+$/, (tail) => addressDigits(tail)?.replace(/^..../, "$&:") ?? "?");
  const halves = plain.split("::").map((half) => (half ? half.split(":") : []));
  const groups = halves.flat();
  const fits = halves.length === 1 ? groups.length === 8 : halves.length === 2 && groups.length < 8;
  if (!fits || !groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  const all = [...halves[0], ...Array(8 - groups.length).fill("0"), ...(halves[1] ?? [])];
  return all.map((group) => group.padStart(4, "0").toLowerCase()).join("");
}

export function readPrefixes(list: Value): string[] | undefined {
  if (list.absent) return undefined;
  return oneOrMore(list).flatMap((item) => {
    const text = item.text()?.trim() ?? "";
    const [, address = "", stated] = /^([^/]*)(?:\/(0|[1-9]\d{0,2}))?$/.exec(text) ?? [];
    const digits = addressDigits(address);
    const bits = 4 * (digits?.length ?? 0);
    const length = Number(stated ?? bits);
    if (!digits || length > bits) {
      return item.fault(`${item.shown} is not a prefix. Write one such as 203.0.113.0/24 or 2001:db8::/32.`) ?? [];
    }
    if (BigInt(`0x${digits}`) % 2n ** BigInt(bits - length) === 0n) return `${address}/${length}`;
    const remedy = `Write the first address of the range, or ${address}/${bits} for this address alone.`;
    return item.fault(`${item.shown} has bits set beyond its length. ${remedy}`) ?? [];
  });
}

export function readExporters(list: Value): Exporter[] | undefined {
  if (list.absent) return undefined;
  return oneOrMore(list).flatMap((item) => {
    const detailed = isRecord(item.data) && item.isMap(EXPORTER_KEYS);
    const value = detailed ? item.at("address") : item;
    const address = value.text()?.trim() ?? "";
    if (!addressDigits(address)) {
      return (
        value.fault(
          `${value.absent ? "nothing" : value.shown} is not an IP address. Write one such as 192.0.2.1 or 2001:db8::1.`,
        ) ?? []
      );
    }
    const given = item.at("interfaces");
    const sampling = item.at("sampling").number(1, 2 ** 32);
    if (given.absent) return defined({ address, sampling });
    const indexes = oneOrMore(given);
    if (indexes.length === 0 || indexes.some((index) => index.absent)) {
      given.fault("an interface is missing. List their indexes, or leave the key out for all of them.");
    }
    return defined({ address, interfaces: indexes.flatMap((index) => index.whole(2 ** 32 - 1) ?? []), sampling });
  });
}

/** What a node claims in flow records, each with a key that is the same however the address is written. */
export function claimsOf(prefixes: string[] = [], exporters: Exporter[] = []): { key: string; name: string }[] {
  return [
    ...prefixes.map((prefix) => ({
      key: prefix.replace(/^[^/]*/, (address) => addressDigits(address) ?? ""),
      name: `the prefix ${prefix}`,
    })),
    ...exporters.flatMap(({ address, interfaces }) => {
      const [key, name] = [addressDigits(address) ?? "", `the exporter ${address}`];
      return (
        interfaces?.map((index) => ({ key: `${key} ${index}`, name: `interface ${index} of ${name}` })) ?? [
          { key, name },
        ]
      );
    }),
  ];
}
