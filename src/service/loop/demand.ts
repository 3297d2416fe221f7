// From the alerts to the attacks that are to be stopped, and the traffic that their limits match.
import { groupBy } from "../../domain/group-by.js";
import { destinationKey } from "../../domain/packets.js";
import type { Attack } from "../../domain/scenario.js";
import { defined } from "../../read/value.js";
import { destinationsOf, keyOf } from "../../write/export/destinations.js";
import { prefixesOf, type Range, rangeOf, within, without } from "../address-ranges.js";
import type { Alert, Desired } from "../desired.js";
import type { Network } from "../network.js";
import type { Mode } from "../options.js";

/** The traffic that one limit is for. A filter cannot tell its attacks apart. */
export interface Match {
  target: string;
  vector?: string;
  exceptVectors?: string[];
  packetSize?: number;
  prefixes: string[];
}

/** Why an alert is not among the attacks. */
export type SetAside = "ignored" | "blackholed" | "waiting";

export interface LiveAttacks {
  /** Each has its alert's id. */
  attacks: Attack[];
  /** By attack. */
  addresses: Map<string, Range[]>;
  /** By `destinationKey`. */
  matches: Map<string, Match>;
  setAside: Map<string, SetAside>;
}

export function demandOf(network: Network, { alerts, blackholes }: Desired, mode: Mode): LiveAttacks {
  const holes = blackholes.map(rangeOf);
  const attacks: Attack[] = [];
  const addresses = new Map<string, Range[]>();
  const setAside = new Map<string, SetAside>();
  for (const alert of alerts.values()) {
    // The scenario or the allow list may have changed since the alert was raised.
    const node = network.nodes.get(alert.target);
    const own = network.filterable(alert.target);
    const attacked = alert.addresses ? within(alert.addresses.map(rangeOf), own) : own;
    const reached = without(attacked, holes);
    if (!node || (attacked.length === 0 && (alert.addresses || node.prefixes?.length))) {
      setAside.set(alert.id, "ignored");
    } else if (attacked.length > 0 && reached.length === 0) setAside.set(alert.id, "blackholed");
    else if (mode === "approve" && !alert.approved) setAside.set(alert.id, "waiting");
    else {
      attacks.push(attackOf(network, alert));
      addresses.set(alert.id, attacked);
    }
  }
  return { attacks, addresses, matches: matchesOf(network, attacks, addresses), setAside };
}

function attackOf({ nodes, borders }: Network, alert: Alert): Attack {
  const { id, target, packetSize, vector, measured } = alert;
  const stated = measured?.sources ?? alert.sources;
  const sources = stated?.every((source) => nodes.has(source)) ? stated : borders;
  const rate = measured?.rate ?? alert.rate;
  const packets = alert.packets && (alert.packets * rate) / alert.rate;
  const several = sources.length > 1 ? sources : undefined;
  return defined({ id, source: sources[0], sources: several, target, rate, packets, packetSize, vector });
}

function matchesOf({ scenario }: Network, attacks: Attack[], addresses: Map<string, Range[]>): Map<string, Match> {
  const byKey = groupBy(attacks, destinationKey);
  return new Map(
    destinationsOf({ ...scenario, attacks }).map((destination) => {
      const [key, target] = [keyOf(destination), destination.target.id];
      // A limit without a vector leaves out the named vectors, so their limits must watch its addresses too.
      const served = [key, destinationKey({ target })].flatMap((each) => byKey.get(each) ?? []);
      const prefixes = prefixesOf(served.flatMap(({ id }) => addresses.get(id) ?? []));
      return [key, { ...destination, target, prefixes }];
    }),
  );
}
