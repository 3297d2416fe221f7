import type { SiteLimit, SiteLimits } from "../domain/site-protocol.js";
import { Findings } from "../read/findings.js";
import { readPrefixes } from "../read/scenario/addresses.js";
import { defined, Value } from "../read/value.js";

/** In seconds: a year. */
const LONGEST_LIFETIME = 365 * 86_400;
/** In seconds. */
const SHORTEST_TIME = 0.01;

/** Checks limits from the service or a file, since parts of them go into firewall rules. Unknown keys are left out. */
export function readLimits(data: unknown, file: string): SiteLimits {
  const findings = new Findings();
  const root = new Value(data, { file }, findings);
  const limits = {
    revision: root.need("revision", "a whole number").whole(Number.MAX_SAFE_INTEGER) ?? 0,
    lifetime: Math.min(LONGEST_LIFETIME, root.need("lifetime", "seconds").number(SHORTEST_TIME) ?? 0),
    heartbeat: root.need("heartbeat", "seconds").number(SHORTEST_TIME) ?? 0,
    filters: [...root.need("filters", "a list").items()].map((filter) => ({
      filter: filter.need("filter", "its id").text() ?? "",
      count: filter.need("count", "a whole number").whole() ?? 0,
      limits: [...filter.need("limits", "a list").items()].map(readLimit),
    })),
  };
  findings.throwIfFaulty();
  return limits;
}

function readLimit(limit: Value): SiteLimit {
  const except = limit.at("exceptVectors");
  return defined({
    target: limit.need("target", "its id").text() ?? "",
    prefixes: readPrefixes(limit.need("prefixes", "a list")) ?? [],
    vector: limit.at("vector").text(),
    exceptVectors: except.absent ? undefined : [...except.items()].map((vector) => vector.text() ?? ""),
    siteMbps: limit.need("siteMbps", "a rate").number() ?? 0,
    typeMbps: limit.at("typeMbps").number(),
    replicaMbps: limit.need("replicaMbps", "a rate").number() ?? 0,
    replicaPps: limit.at("replicaPps").packetRate(),
  });
}
