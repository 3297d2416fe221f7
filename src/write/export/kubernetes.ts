import { formatRate, listed, plural } from "../../domain/format.js";
import type { Model } from "../../domain/plan.js";
import { nodeName } from "../../domain/scenario.js";
import { printable } from "../terminal-text.js";
import { packs } from "./bin-packing.js";
import { deploymentName, labelValue } from "./kubernetes-names.js";
import { containerResources } from "./kubernetes-resources.js";
import { type FilterGroup, type SiteRollout, upToBits } from "./rollout.js";
import { type YamlMap, yamlBlock } from "./yaml-text.js";

export interface ManifestOptions {
  /** The model under which `leak` is proved. */
  model: Model;
  leak: number;
  namespace?: string;
}

const ZONE_LABEL = "topology.kubernetes.io/zone";
/** The name .invalid is reserved, so no one can ever serve this image. */
const PLACEHOLDER_IMAGE = "placeholder.invalid/set-the-filter-image:replace-me";

/** One Deployment for each site and filter type. */
export function manifests(sites: SiteRollout[], options: ManifestOptions): string {
  const documents = sites.flatMap((site) =>
    site.groups.map((group) => {
      const title = printable(`${group.count} × ${group.filter.id} at ${nodeName(site.node)}`).replace(/\p{C}/gu, "?");
      const mark = group.filter.image ? "" : "# PLACEHOLDER: set this filter's image in the scenario.\n";
      return `---\n# ${title}\n${mark}${yamlBlock(deployment(site, group, options))}`;
    }),
  );
  const header = [
    `# Written by scrubplan. Guaranteed leak: at most ${formatRate(options.leak)} (${options.model} model).`,
    "# These Deployments start the filters. Putting them in the traffic's path is the operator's part.",
  ];
  return `${header.join("\n")}\n${documents.join("")}`;
}

function deployment(site: SiteRollout, { filter, count }: FilterGroup, options: ManifestOptions): YamlMap {
  const { node } = site;
  const name = deploymentName(node.id, filter.id);
  const matchLabels = { "app.kubernetes.io/name": "scrubplan-filter", "app.kubernetes.io/instance": name };
  const labels = {
    ...matchLabels,
    "app.kubernetes.io/managed-by": "scrubplan",
    "scrubplan/site": labelValue(node.id),
    "scrubplan/filter": labelValue(filter.id),
  };
  const annotations = {
    "scrubplan/site": node.id,
    "scrubplan/filter": filter.id,
    "scrubplan/model": options.model,
    "scrubplan/leak-mbps": String(options.leak),
  };
  const targets = site.limits.map(({ target, rate }) => ({
    target: target.id,
    prefixes: target.prefixes ?? [],
    siteMbps: upToBits(rate),
    replicaMbps: upToBits((rate * filter.capacity) / site.capacity),
  }));
  const { requests, limits } = containerResources(filter.uses);
  const container = {
    name: "filter",
    image: filter.image || PLACEHOLDER_IMAGE,
    resources: { requests, limits },
    // Kubernetes would expand $(NAME) in a value.
    env: [{ name: "SCRUBPLAN_LIMITS", value: JSON.stringify(targets).replaceAll("$", "\\u0024") }],
  };
  return {
    apiVersion: "apps/v1",
    kind: "Deployment",
    metadata: { name, namespace: options.namespace, labels, annotations },
    spec: {
      replicas: count,
      selector: { matchLabels },
      template: {
        metadata: { labels },
        spec: { nodeSelector: { [ZONE_LABEL]: labelValue(node.zone ?? node.id) }, containers: [container] },
      },
    },
  };
}

/** What would keep the manifests from working as they are. */
export function manifestWarnings(sites: SiteRollout[]): string[] {
  const warnings: string[] = [];
  if (sites.length === 0) warnings.push("The plan places no filters, so there is no Deployment.");
  for (const { id, image, uses } of new Set(sites.flatMap(({ groups }) => groups.map(({ filter }) => filter)))) {
    if (!image) warnings.push(`The filter "${id}" has no image, so a placeholder was written. Set its image field.`);
    const { unknown } = containerResources(uses);
    if (unknown.length === 0) continue;
    warnings.push(
      `The filter "${id}" uses ${listed(unknown)}, which a pod cannot request, so that was left out. ` +
        "Use cpu, memory, or a device plugin's name such as example.net/nic.",
    );
  }
  for (const { node, groups } of sites) {
    const zone = node.zone ?? node.id;
    if (labelValue(zone) !== zone) {
      warnings.push(
        `"${zone}" cannot be a Kubernetes zone, so its filters ask for "${labelValue(zone)}". Set the node's zone.`,
      );
    }
    const packed = !node.servers || packs(groups, node.servers);
    if (packed) continue;
    const filters = listed(groups.map(({ filter, count }) => `${count} × ${filter.id}`));
    warnings.push(
      `The filters at ${nodeName(node)} (${filters}) fit its total resources but ${packed === false ? "do" : "may"} ` +
        `not pack onto its ${plural(node.servers?.length ?? 0, "server")}. Pods that stay Pending stop nothing: ` +
        "add a server, or give the node smaller resources of its own and plan again.",
    );
  }
  return warnings;
}
