import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { exportPlan } from "../api/export.js";
import { readScenario } from "../read/scenario.js";
import { folderWith } from "./command.js";

let sites = 0;

/**
 * A zone and a namespace of one name on a control plane, so that tests do not meet. Each server is its allocatable
 * resources, with the keys of its zone `labels`.
 */
export async function siteOn({ api, kubectl }, servers) {
  const zone = `zone${++sites}`;
  const pods = `/api/v1/namespaces/${zone}/pods`;
  await api("POST", "/api/v1/namespaces", { metadata: { name: zone } });
  const items = [];
  for (const { labels = ["topology.kubernetes.io/zone"], ...resources } of servers) {
    const allocatable = { cpu: "8", memory: "16Gi", pods: "110", ...resources };
    const metadata = { name: `${zone}-${items.length}`, labels: Object.fromEntries(labels.map((key) => [key, zone])) };
    const status = { allocatable, capacity: allocatable, conditions: [{ type: "Ready", status: "True" }] };
    items.push(await api("POST", "/api/v1/nodes", { metadata, status }));
  }

  /** The export of `count` filters that stop one attack on this site. */
  async function exported({ count, uses = { cpu: 1 }, rate = 100 * count, filter = "box", node, ...options }) {
    const folder = folderWith({
      "cluster.json": { items },
      "scenario.json": {
        network: { kubernetes: "cluster.json", nodes: [{ id: zone, ...node }] },
        filters: [{ id: filter, capacity: 100, cost: 1, image: "filter.invalid/box", uses }],
        attacks: [{ id: "flood", source: zone, target: zone, rate }],
      },
    });
    const scenario = await readScenario(join(folder, "scenario.json"));
    const plan = { placements: [{ node: zone, filter, count }], quotas: [{ node: zone, attack: "flood", rate }] };
    const { text, warnings } = await exportPlan(scenario, plan, { format: "kubernetes", namespace: zone, ...options });
    const onReading = (scenario.warnings ?? []).filter((warning) => !warning.includes("no filter uses"));
    return { text, warnings: [...onReading, ...warnings] };
  }

  /** Does a kubelet's part: starts the pods that have a server, and removes those that are being deleted. */
  async function runPods(all) {
    const status = { phase: "Running", conditions: [{ type: "Ready", status: "True" }] };
    const ignoreGone = (error) => (error.status === 404 ? undefined : Promise.reject(error));
    for (const pod of all) {
      const path = `${pods}/${pod.metadata.name}`;
      if (pod.metadata.deletionTimestamp) await api("DELETE", `${path}?gracePeriodSeconds=0`).catch(ignoreGone);
      else if (pod.spec.nodeName && !isRunning(pod)) await api("PATCH", `${path}/status`, { status }).catch(ignoreGone);
    }
  }

  /** Runs pods until `isDone(running, pending)`, and gives those with the fewest that ever ran on the way. */
  async function settle(isDone) {
    let fewest = Infinity;
    for (const deadline = Date.now() + 60_000; ; await sleep(30)) {
      const { items: all } = await api("GET", pods);
      const [running, pending] = [all.filter(isRunning), all.filter(isRefused)];
      fewest = Math.min(fewest, running.length);
      if (running.length + pending.length === all.length && isDone(running, pending))
        return { running, pending, fewest };
      if (Date.now() > deadline) throw new Error(`No end: ${JSON.stringify(all.map(({ status }) => status))}`);
      await runPods(all);
    }
  }

  const apply = (text, ...flags) => kubectl(["apply", "-f", "-", ...flags], text);
  return { zone, exported, apply, settle };
}

function isRunning({ metadata, status }) {
  return status.phase === "Running" && !metadata.deletionTimestamp;
}

function isRefused({ spec, status }) {
  return !spec.nodeName && status.conditions?.some(({ reason }) => reason === "Unschedulable");
}
