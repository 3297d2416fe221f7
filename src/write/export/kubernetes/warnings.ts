import { type Filter, type NetworkNode, nodeName } from "../../../domain/scenario.js";
import { formatNumber, listed } from "../../../domain/text/format.js";
import { RESOURCE_SLACK } from "../../../domain/tolerances.js";
import { imageOf } from "./containers.js";
import type { Workload } from "./deployment.js";
import { LIMITS_VARIABLE } from "./limits.js";
import { labelValue } from "./names.js";
import { requestsOf, unknownResources } from "./resources.js";
import { zoneOf } from "./scheduling.js";

export function imageWarnings(filter: Filter): string[] {
  if (imageOf(filter)) return [];
  return [`The filter "${filter.id}" has no image, so a placeholder was written. Set its image field.`];
}

export function resourceWarnings({ id, uses }: Filter): string[] {
  const warnings: string[] = [];
  const unknown = unknownResources(uses);
  if (unknown.length > 0) {
    warnings.push(
      `The filter "${id}" uses ${listed(unknown)}, which a pod cannot request, so that was left out. ` +
        "Use cpu, memory, or a device plugin's name such as example.net/nic.",
    );
  }
  for (const { resource, amount, quantity, unit } of requestsOf(uses)) {
    if (!unit || amount <= uses[resource] + RESOURCE_SLACK) continue;
    warnings.push(
      `The filter "${id}" uses ${formatNumber(uses[resource])} of ${resource}, but a pod gets only whole ${unit}s, so ` +
        `each requests ${quantity}, more than the plan counted. Write ${quantity} in its uses, and plan again.`,
    );
  }
  return warnings;
}

export function zoneWarnings(node: NetworkNode, hasInventory: boolean): string[] {
  const zone = zoneOf(node);
  if (labelValue(zone) !== zone) {
    return [
      `"${zone}" cannot be a Kubernetes zone, so its filters ask for "${labelValue(zone)}". Set the node's zone.`,
    ];
  }
  if (!hasInventory || node.servers) return [];
  return [
    `The cluster's inventory has no server in the zone "${zone}", so the filters at ${nodeName(node)} stay Pending ` +
      "there. Set the node's zone, or label its servers.",
  ];
}

export function limitsWarnings(workloads: Workload[]): string[] {
  const inFile = sitesOf(workloads.filter(({ limits }) => limits.carrier !== "variable"));
  const serverSide = sitesOf(workloads.filter(({ limits }) => limits.carrier === "server-side file"));
  return [
    inFile &&
      `The limits at ${inFile} are too long for an environment variable, so ${LIMITS_VARIABLE} is not set there. ` +
        `The image must read the file that ${LIMITS_VARIABLE}_FILE names.`,
    serverSide &&
      `The limits at ${serverSide} are too long for a plain "kubectl apply". Use "kubectl apply --server-side", ` +
        "which cannot prune, or merge the targets' prefixes into shorter ones.",
  ].filter(Boolean);
}

export function updateWarnings(workloads: Workload[], stopFirst = false): string[] {
  const full = sitesOf(workloads.filter((workload) => workload.full));
  if (!full) return [];
  const effect = stopFirst
    ? "an update stops one filter of each type there at a time. Until it ends, the plan's leak does not hold."
    : "an update of running filters can wait there with a Pending pod, while they keep their old limits. " +
      "Make room, or export with `stopFirst` to replace them one at a time.";
  return [`There may be no room for one more pod at ${full}, so ${effect}`];
}

function sitesOf(workloads: Workload[]): string {
  return workloads.length > 0 ? listed([...new Set(workloads.map(({ node }) => nodeName(node)))]) : "";
}
