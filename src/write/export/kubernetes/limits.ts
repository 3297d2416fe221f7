import { InputError } from "../../../domain/errors.js";
import { nodeName } from "../../../domain/scenario.js";
import { formatNumber } from "../../../domain/text/format.js";
import { type FilterGroup, replicaLimits, type SiteRollout } from "../rollout.js";

export const LIMITS_VARIABLE = "SCRUBPLAN_LIMITS";

/** Linux starts no program with a longer NAME=VALUE, counting its closing zero byte. */
const LONGEST_VARIABLE = 128 * 1024;
/** `kubectl apply` copies an object into an annotation of at most 256 KiB. This leaves room for its other fields. */
const LONGEST_CLIENT_SIDE = 254 * 1024;
const LONGEST_CONFIG_MAP = 1024 * 1024;

/** One pod's limits as JSON, and the simplest way by which that much text can reach it. */
export interface PodLimits {
  json: string;
  carrier: "variable" | "file" | "server-side file";
}

export function podLimits(site: SiteRollout, group: FilterGroup): PodLimits {
  const targets = replicaLimits(site, group);
  // Kubernetes would expand $(NAME) in a variable.
  const json = JSON.stringify(targets).replaceAll("$", "\\u0024");
  if (Buffer.byteLength(`${LIMITS_VARIABLE}=${json}\0`) <= LONGEST_VARIABLE) return { json, carrier: "variable" };
  if (Buffer.byteLength(JSON.stringify(json)) <= LONGEST_CLIENT_SIDE) return { json, carrier: "file" };
  if (Buffer.byteLength(json) <= LONGEST_CONFIG_MAP) return { json, carrier: "server-side file" };
  const prefixes = targets.reduce((sum, target) => sum + target.prefixes.length, 0);
  throw new InputError(
    `The limits at ${nodeName(site.node)} hold ${formatNumber(prefixes)} prefixes, and pass the 1 MiB that ` +
      "Kubernetes lets a ConfigMap hold. Merge the targets' prefixes into shorter ones.",
  );
}
