import type { Filter } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { statedKeys } from "../../domain/scenario-fields.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { KILOBIT } from "../../domain/tolerances.js";
import { namesIn } from "../threats/name-list.js";
import { checkPacketLimit } from "../threats/packet-mix.js";
import { defined, oneOrMore, setOwn, UNLIMITED, type Value } from "../value.js";
import type { NodeNames } from "./node-names.js";
import type { ResourceReader } from "./resources.js";

const FILTER_KEYS = statedKeys("filters");

/** Quotas hold to 1 kbit/s, so a smaller filter could be given none. */
const LEAST_CAPACITY = KILOBIT;

export interface Filters {
  filters: Filter[];
  /** Reads the prices by node, once the nodes are known. */
  readPrices(names: NodeNames): void;
}

export function readFilters(list: Value | undefined, resources: ResourceReader): Filters {
  const read: { filter: Filter; item: Value }[] = [];
  for (const item of list?.items() ?? []) {
    if (!item.isMap(FILTER_KEYS)) continue;
    const id = item.need("id", "the filter type a name").text();
    if (id !== undefined && read.some(({ filter }) => filter.id === id)) {
      item.at("id").fault(`the filter ${quoted(id)} is listed twice. Give each its own id.`);
    }
    const stated = item.need("capacity", "the rate that one filter stops, such as 10 Gbps");
    const capacity = stated.rate();
    if (capacity !== undefined && capacity < LEAST_CAPACITY) {
      stated.fault(
        `a filter with a capacity of ${stated.shown} stops nothing. Give the rate that it stops, such as 10 Gbps.`,
      );
    }
    const cost = item.need("cost", "the price of one filter, such as 300").number();
    const [uses, image] = [resources.readUses(item.at("uses")), item.at("image").text()];
    const filter = {
      id: id ?? "",
      capacity: capacity ?? 0,
      packets: readPackets(item.at("packets")),
      stops: readStops(item.at("stops")),
      cost: cost ?? 0,
      uses,
      image,
      costAt: undefined,
    } satisfies EveryField<Filter>;
    read.push({ filter: defined(filter), item });
  }
  const blank = read.filter(({ item }) => item.at("packets").absent).map(({ filter }) => quoted(filter.id));
  // A blank cell may mean that nobody has measured it, and a plan would then favour that filter.
  if (list?.source.isTable && blank.length > 0 && read.some(({ filter }) => filter.packets !== undefined)) {
    const message = `no packet rate is given for ${listed(blank)}, so there is taken to be no limit. Give one, or write "unlimited".`;
    list.findings.warn(list.source.file, message);
  }
  return {
    filters: read.map(({ filter }) => filter),
    readPrices(names) {
      for (const { filter, item } of read)
        if (!item.at("costAt").absent) filter.costAt = pricesOf(item.at("costAt"), names);
    },
  };
}

function readPackets(value: Value): number | undefined {
  if (value.data === Infinity || UNLIMITED.test(String(value.data))) return undefined;
  const packets = value.packetRate();
  checkPacketLimit(value, packets);
  return packets;
}

function readStops(value: Value): string[] | undefined {
  if (value.absent) return undefined;
  const vectors =
    typeof value.data === "string"
      ? namesIn(value.data)
      : oneOrMore(value).map((each) =>
          each.absent ? each.fault("is empty. Give a vector, such as syn.") : each.text(),
        );
  if (vectors.length > 0) return [...new Set(vectors.map((vector) => vector ?? ""))];
  return value.fault(
    "the list is empty, so the filter stops nothing. List vectors, as in [syn, ack], or leave it out for all traffic.",
  );
}

function pricesOf(map: Value, names: NodeNames): Record<string, number> {
  const prices: Record<string, number> = {};
  for (const [name, value] of map.entries()) {
    const [id, price] = [names.resolveId(value, name), value.number()];
    if (value.absent) value.fault("has no price. Give one, or remove the node from costAt.");
    if (id === undefined || price === undefined) continue;
    if (Object.hasOwn(prices, id)) value.fault(`the node ${quoted(id)} has two prices. Keep one.`);
    setOwn(prices, id, price);
  }
  return prices;
}
