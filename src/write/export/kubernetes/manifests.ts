import { nodeName } from "../../../domain/scenario.js";
import { formatNumber, formatRate } from "../../../domain/text/format.js";
import { printable } from "../../terminal-text.js";
import type { SiteRollout } from "../rollout.js";
import { yamlBlock } from "../yaml-text.js";
import { agentWarnings } from "./agent-pod.js";
import { imageOf } from "./containers.js";
import { type DeploymentOptions, objectsOf, SCENARIO_LABEL, type Workload } from "./deployment.js";
import { podLimits } from "./limits.js";
import { tokenSecretName } from "./names.js";
import { schedulingOf } from "./scheduling.js";
import { imageWarnings, limitsWarnings, resourceWarnings, updateWarnings, zoneWarnings } from "./warnings.js";

export interface ManifestOptions extends DeploymentOptions {
  /** Whether the scenario has a list of the cluster's servers. */
  hasInventory: boolean;
  /** The share of a flow export that is in none of the plan's attacks. */
  leftOutShare?: number;
  /** With threats or losses: in which cases the leak holds as deployed, and what the others need. */
  scope: string[];
}

const NO_FILTERS =
  "The plan places no filters, so there is no Deployment. kubectl applies no empty file: delete any earlier ones yourself.";

/** One Deployment for each site and filter type, and what would keep them from working as they are. */
export function manifests(sites: SiteRollout[], options: ManifestOptions): { text: string; warnings: string[] } {
  const scheduling = schedulingOf(sites);
  const workloads = sites.flatMap((site) =>
    site.groups.map((group): Workload => {
      return { ...group, node: site.node, limits: podLimits(site, group), full: scheduling.full.has(group) };
    }),
  );
  const filters = [...new Set(workloads.map(({ filter }) => filter))];
  const warnings = [
    ...(sites.length === 0 ? [NO_FILTERS] : []),
    ...(options.agent ? agentWarnings(filters, options.agent) : filters.flatMap(imageWarnings)),
    ...filters.flatMap(resourceWarnings),
    ...sites.flatMap(({ node }) => zoneWarnings(node, options.hasInventory)),
    ...scheduling.warnings,
    ...limitsWarnings(workloads),
    ...updateWarnings(workloads, options.stopFirst),
  ];
  return {
    text: header(sites, options) + workloads.map((workload) => documents(workload, options)).join(""),
    warnings,
  };
}

function header(sites: SiteRollout[], options: ManifestOptions): string {
  const { leak, model, leftOutShare, covers, scope, namespace, name, agent } = options;
  const when = covers ? "once every pod runs, in the cases covered below" : "once every pod runs";
  const lines = [
    leak === undefined
      ? "Written by scrubplan. No leak is promised for these filters as they are."
      : `Written by scrubplan. Worst-case leak: at most ${formatRate(leak)} (${model} model), ${when}.`,
    ...scope.map(commentText),
    leftOutShare &&
      `The plan leaves out ${formatNumber(100 * leftOutShare)}% of its flow export, and promises nothing of that.`,
    "These Deployments start the filters. Putting them in the traffic's path is the operator's part.",
    namespace && `The namespace must exist: kubectl create namespace ${namespace}`,
    name && `Prune only with the selector ${SCENARIO_LABEL}=${name}, which spares other scenarios' filters.`,
    ...(agent ? secretLines(sites, namespace) : []),
  ];
  return lines.map((line) => (line ? `# ${line}\n` : "")).join("");
}

function secretLines(sites: SiteRollout[], namespace?: string): string[] {
  const where = namespace ? ` --namespace ${namespace}` : "";
  return [
    "Each site's pods wait for a Secret with its token:",
    `  scrubplan token --site SITE | kubectl create secret generic SECRET${where} --from-file=token=/dev/stdin`,
    ...sites.map(({ node }) => commentText(`  SECRET is ${tokenSecretName(node.id)} for the site ${node.id}`)),
  ];
}

function documents(workload: Workload, options: ManifestOptions): string {
  const { count, filter, node } = workload;
  const title = commentText(`${count} × ${filter.id} at ${nodeName(node)}`);
  const missing = options.agent
    ? !options.agent.image && "build the agent's image, and export with --agent-image"
    : !imageOf(filter) && "set this filter's image in the scenario";
  const mark = missing ? `# PLACEHOLDER: ${missing}.\n` : "";
  return objectsOf(workload, options)
    .map((object) => `---\n# ${title}\n${mark}${yamlBlock(object)}`)
    .join("");
}

function commentText(text: string): string {
  return printable(text).replace(/\p{C}/gu, "?");
}
