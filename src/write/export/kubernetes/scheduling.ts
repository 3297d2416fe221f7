import { howManyFit } from "../../../domain/instance.js";
import { type NetworkNode, nodeName, ownValue, type Server } from "../../../domain/scenario.js";
import { formatNumber, listed, plural } from "../../../domain/text/format.js";
import type { FilterGroup, SiteRollout } from "../rollout.js";
import { type PodType, packs } from "./bin-packing.js";
import { requestsOf } from "./resources.js";
import { packsInAnyOrder } from "./scheduling-order.js";

export interface Scheduling {
  /** Why pods would stay Pending. */
  warnings: string[];
  /** The groups for which room for one more pod is not certain. */
  full: Set<FilterGroup>;
}

/** The sites that share some servers. Without an inventory, a site's total resources stand for one server. */
interface Pool {
  nodes: NetworkNode[];
  groups: FilterGroup[];
  servers?: Server[];
}

/** A pool as a packing problem. Amounts are in the order of `resources`, whose last is the count of pods. */
interface Demand {
  resources: string[];
  pods: PodType[];
  rooms: number[][];
}

export function zoneOf(node: NetworkNode): string {
  return node.zone ?? node.id;
}

/** What the scheduler will make of the pods, going by their requests and not by what the plan counted. */
export function schedulingOf(sites: SiteRollout[]): Scheduling {
  const scheduling: Scheduling = { warnings: [], full: new Set() };
  for (const pool of poolsOf(sites)) {
    const demand = demandOf(pool);
    const { pods, rooms } = demand;
    const fault = totalFault(pool, demand) ?? packingFault(pool, demand);
    if (fault) {
      const filters = listed(pool.groups.map(({ filter, count }) => `${count} × ${filter.id}`));
      scheduling.warnings.push(`The filters at ${listed(pool.nodes.map(nodeName))} (${filters}) ${fault}`);
    }
    pool.groups.forEach((group, index) => {
      const withOneMore = pods.map((type, at) => (at === index ? { ...type, count: type.count + 1 } : type));
      if (fault || !packsInAnyOrder(withOneMore, rooms)) scheduling.full.add(group);
    });
  }
  return scheduling;
}

function poolsOf(sites: SiteRollout[]): Pool[] {
  const pools = new Map<string | NetworkNode, Pool>();
  for (const { node, groups } of sites) {
    const key = node.servers ? zoneOf(node) : node;
    const pool = pools.get(key) ?? { nodes: [], groups: [], servers: node.servers };
    pool.nodes.push(node);
    pool.groups.push(...groups);
    pools.set(key, pool);
  }
  return [...pools.values()];
}

function demandOf({ nodes, groups, servers }: Pool): Demand {
  const requests = groups.map(({ filter }) => requestsOf(filter.uses));
  const names = [...new Set(requests.flat().map(({ resource }) => resource))];
  const pods = groups.map(({ count }, index) => {
    const amounts = new Map(requests[index].map(({ resource, amount }) => [resource, amount]));
    return { count, uses: [...names.map((name) => amounts.get(name) ?? 0), 1] };
  });
  const hosts: Omit<Server, "name">[] = servers ?? [{ resources: nodes[0].resources }];
  const rooms = hosts.map((host) => [
    ...names.map((name) => ownValue(host.resources, name) ?? 0),
    host.pods ?? Infinity,
  ]);
  return { resources: [...names, "pods"], pods, rooms };
}

function totalFault({ servers }: Pool, { resources, pods, rooms }: Demand): string | undefined {
  if (servers?.length === 0)
    return "have no schedulable server, so they stay Pending. Add one, or plan without this site.";
  for (const [index, name] of resources.entries()) {
    const needed = pods.reduce((sum, { count, uses }) => sum + count * uses[index], 0);
    const offered = rooms.reduce((sum, room) => sum + room[index], 0);
    if (howManyFit([offered], [needed]) >= 1) continue;
    const remedy =
      name === "pods"
        ? 'Add "pods: 1" to what each filter uses'
        : "Make the filters' uses what their pods request, and the node's resources what its servers have";
    return (
      `need ${formatNumber(needed)} ${name}, and ${servers ? "the servers there have" : "the site has"} ` +
      `${formatNumber(offered)}, so some stay Pending and stop nothing. ${remedy}, and plan again.`
    );
  }
  return undefined;
}

function packingFault({ servers }: Pool, { pods, rooms }: Demand): string | undefined {
  if (!servers || packsInAnyOrder(pods, rooms)) return undefined;
  const packed = packs(pods, rooms);
  const its = `its ${plural(servers.length, "server")}`;
  const cause = packed
    ? `pack onto ${its}, but the scheduler places one pod at a time and may leave no room for the last.`
    : `fit its total resources but ${packed === false ? "do" : "may"} not pack onto ${its}.`;
  return (
    `${cause} Pods that stay Pending stop nothing: ` +
    "add a server, or give the node smaller resources of its own and plan again."
  );
}
