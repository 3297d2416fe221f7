// Filters as exported manifests describe them, and the worst that an attacker does against them by trying everything.
import { parseAllDocuments } from "yaml";
import { everyRoute } from "./tiny/tiny-scenarios.js";

export function podsIn(text) {
  const deployments = parseAllDocuments(text, { version: "1.1" }).map((document) => document.toJS());
  return deployments.map(({ metadata: { annotations }, spec }) => ({
    node: annotations["scrubplan/site"],
    filter: annotations["scrubplan/filter"],
    replicas: spec.replicas,
    limits: JSON.parse(spec.template.spec.containers[0].env[0].value),
    template: spec.template,
  }));
}

const serves = (limit, { target, vector }) =>
  limit.target === target && (limit.vector ? limit.vector === vector : !limit.exceptVectors?.includes(vector));

/**
 * What a Deployment spends to stop a Mbps of some traffic, as [account, whole amount, price]. One with limits does the
 * least that they ask, and lends nothing. One without serves whatever comes first, until its time is used up.
 */
function accountsOf(scenario, { node, filter, replicas, limits }, traffic) {
  const { capacity, packets = Infinity, stops } = scenario.filters.find(({ id }) => id === filter);
  if (stops && !stops.includes(traffic.vector)) return undefined;
  const pps = 1e6 / 8 / traffic.packetSize;
  const time = [`${node} ${filter}`, replicas, Math.max(1 / capacity, pps / packets)];
  if (limits.length === 0) return [time];
  const at = limits.findIndex((limit) => serves(limit, traffic));
  if (at < 0) return undefined;
  const { replicaMbps, replicaPps = Infinity } = limits[at];
  return [time, [`${time[0]} ${at}`, replicas * replicaMbps, 1], [`${time[0]} ${at} pps`, replicas * replicaPps, pps]];
}

/** The worst leak of a threat that is sent a Mbps at a time, in any order and on any routes. */
export function worstDeployedLeak(scenario, pods, threat) {
  const senders = threat.attacks ?? [threat];
  const bandwidth = (a, b) =>
    scenario.links.find(({ from, to }) => (from === a && to === b) || (from === b && to === a)).bandwidth ?? Infinity;
  const choices = senders.flatMap((sender, at) =>
    (sender.sources ?? [sender.source]).flatMap((source) =>
      (sender.targets ?? [sender.target]).flatMap((target) =>
        everyRoute(scenario, { source, target }).map((route) => ({
          at,
          hops: hopsOf(scenario, pods, { ...sender, target }, route, bandwidth),
        })),
      ),
    ),
  );
  const seen = new Map();
  const worst = (unsent, spent) => {
    const state = `${unsent} ${Object.entries(spent).sort()}`;
    if (seen.has(state)) return seen.get(state);
    let most = 0;
    for (const { at, hops } of choices.filter(({ at }) => unsent[at] > 0)) {
      const after = { ...spent };
      const left = send(hops, after);
      if (left !== undefined) most = Math.max(most, left + worst(unsent.with(at, unsent[at] - 1), after));
    }
    seen.set(state, most);
    return most;
  };
  return worst(
    senders.map(({ rate }) => rate),
    {},
  );
}

/** Sends each `[traffic, route]` a Mbps, in that order. Gives what arrives, and each link's load by "FROM>TO". */
export function deployedLoads(scenario, pods, parcels) {
  const loads = {};
  const ample = () => Number.MAX_VALUE;
  const left = parcels.map(([traffic, route]) => send(hopsOf(scenario, pods, traffic, route, ample), loads));
  return { leak: left.reduce((sum, each) => sum + each, 0), loads };
}

function hopsOf(scenario, pods, traffic, route, bandwidth) {
  return route.map((node, hop) => ({
    link: hop > 0 && [`${route[hop - 1]}>${node}`, bandwidth(route[hop - 1], node)],
    filters: pods
      .filter((pod) => pod.node === node)
      .map((pod) => accountsOf(scenario, pod, traffic))
      .filter(Boolean),
  }));
}

/** What is left of a Mbps at the end of a route, or nothing where a link has no room for it. */
function send(hops, spent) {
  let left = 1;
  const spend = (account, amount) => {
    spent[account] = Number(((spent[account] ?? 0) + amount).toFixed(9));
    return spent[account];
  };
  for (const { link, filters } of hops) {
    if (link && link[1] < Infinity && spend(link[0], left) > link[1]) return undefined;
    for (const accounts of filters) {
      const room = accounts.map(([account, whole, price]) => (whole - (spent[account] ?? 0)) / price);
      const stopped = Math.max(0, Math.min(left, ...room));
      for (const [account, , price] of accounts) spend(account, stopped * price);
      left -= stopped;
      if (left < 1e-8) return 0;
    }
  }
  return left;
}
