import type { Filter, Resources, Server } from "../../domain/scenario.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import type { Cluster } from "../kubernetes.js";
import type { Value } from "../value.js";
import type { Nodes } from "./nodes.js";

/** Gives each node the servers of its zone. Their total wins over a class and the defaults, but not over its own. */
export function applyCluster(cluster: Cluster, sites: Nodes, filters: Filter[], value: Value): void {
  const [{ file, zones, reasons }, { nodes, withOwnResources }] = [cluster, sites];
  const owners = new Map<string, string>();
  const [overridden, empty]: string[][] = [[], []];
  for (const node of nodes) {
    const zone = node.zone ?? node.id;
    const servers = zones.get(zone);
    if (!servers) {
      if (node.zone !== undefined) empty.push(quoted(zone));
    } else if (withOwnResources.has(node.id)) {
      overridden.push(zone);
      // Its pods still have to find these servers, and fit on them.
      node.servers = servers;
    } else if (owners.has(zone)) {
      const both = `${quoted(owners.get(zone) ?? "")} and ${quoted(node.id)}`;
      value.fault(
        `the nodes ${both} are both in the zone ${quoted(zone)}, so its servers would count twice. Give the zone to one.`,
      );
    } else {
      owners.set(zone, node.id);
      Object.assign(node, { servers, resources: totalOf(servers) });
      delete node.transit;
    }
  }
  const warn = (names: string[], message: string): void => {
    if (names.length > 0)
      value.findings.warn(
        file,
        message.replace("%", () => listed(names)),
      );
  };
  const taken = new Set([...owners.keys(), ...overridden]);
  const unclaimed = [...zones].filter(([zone, servers]) => servers.length > 0 && !taken.has(zone));
  warn(
    unclaimed.map(([zone]) => quoted(zone)),
    "left out the servers in %: no node has that as its zone or id.",
  );
  warn(overridden.map(quoted), "left out the servers in % from the total: the node there has resources of its own.");
  warn(empty, "has no servers in %, which a node names as its zone.");

  // Such a scenario is refused for its missing resources, and then no warning is shown to explain them.
  const isEmpty = (resources: Resources): boolean => Object.keys(resources).length === 0;
  if (nodes.every(({ resources }) => isEmpty(resources)) && !filters.every(({ uses }) => isEmpty(uses))) {
    const causes = [...reasons, ...unclaimed.map(([zone]) => `in ${quoted(zone)}, which is no node's zone`)];
    if (causes.length === 0) return;
    value.fault(`gives no node a server: they are ${listed(causes)}. Set the nodes' zones, or free some servers.`);
  }
}

function totalOf(servers: Server[]): Resources {
  const total = new Map<string, number>();
  for (const [name, amount] of servers.flatMap(({ resources }) => Object.entries(resources))) {
    total.set(name, (total.get(name) ?? 0) + amount);
  }
  return Object.fromEntries(Array.from(total, ([name, amount]) => [name, Number(amount.toPrecision(15))]));
}
