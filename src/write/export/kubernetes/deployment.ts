import type { Model } from "../../../domain/plan.js";
import { type NetworkNode, OLDER_ZONE_LABEL, ZONE_LABEL } from "../../../domain/scenario.js";
import type { FilterGroup } from "../rollout.js";
import type { YamlMap } from "../yaml-text.js";
import { type AgentSettings, agentPod } from "./agent-pod.js";
import { filterContainer, LIMITS_FILE, LIMITS_IN_FILE } from "./containers.js";
import { LIMITS_VARIABLE, type PodLimits } from "./limits.js";
import { deploymentName, digest, labelValue } from "./names.js";
import { zoneOf } from "./scheduling.js";

export interface DeploymentOptions {
  /** The model under which `leak` is proved. */
  model: Model;
  /** Absent where the filters as deployed cover no case. */
  leak?: number;
  /** For a standing plan: the cases in which `leak` holds, in a few words. */
  covers?: string;
  namespace?: string;
  name?: string;
  stopFirst?: boolean;
  /** Set where each pod gets its limits from the service. */
  agent?: AgentSettings;
}

/** The filters of one type at one site, with what their Deployment depends on. */
export interface Workload extends FilterGroup {
  node: NetworkNode;
  limits: PodLimits;
  /** Whether there may be no room for one more pod. */
  full: boolean;
}

export const SCENARIO_LABEL = "scrubplan/scenario";

/** A Deployment, after the ConfigMap with its limits if it needs one. */
export function objectsOf(workload: Workload, options: DeploymentOptions): YamlMap[] {
  const { node, filter, count, limits, full } = workload;
  const name = deploymentName(node.id, filter.id);
  // Kubernetes lets no Deployment change its selector, so these stay as they are in every release.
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
    "scrubplan/leak-mbps": options.leak?.toString(),
    "scrubplan/covers": options.covers,
  };
  // Neither these nor the scenario's name are on the pods, so changing them restarts none.
  const metadata = { name, namespace: options.namespace, labels: { ...labels, [SCENARIO_LABEL]: options.name } };
  const inFile = limits.carrier !== "variable";
  const rollingUpdate =
    full && options.stopFirst ? { maxSurge: 0, maxUnavailable: 1 } : { maxSurge: 1, maxUnavailable: 0 };
  const deployment = {
    apiVersion: "apps/v1",
    kind: "Deployment",
    metadata: { ...metadata, annotations },
    spec: {
      replicas: count,
      selector: { matchLabels },
      strategy: { type: "RollingUpdate", rollingUpdate },
      template: {
        // New limits in a file replace the pods, as new limits in a variable do.
        metadata: { labels, annotations: { "scrubplan/limits-digest": inFile ? digest(limits.json) : undefined } },
        spec: {
          ...zoneConstraint(node),
          ...(options.agent ? agentPod(node, filter, options.agent) : fixedPod(workload, name)),
        },
      },
    },
  };
  if (!inFile) return [deployment];
  return [{ apiVersion: "v1", kind: "ConfigMap", metadata, data: { [LIMITS_FILE]: limits.json } }, deployment];
}

/** A pod whose limits are part of the manifests. */
function fixedPod({ filter, limits }: Workload, configMap: string): YamlMap {
  const container = filterContainer(filter);
  if (limits.carrier === "variable") {
    return { containers: [{ ...container, env: [{ name: LIMITS_VARIABLE, value: limits.json }] }] };
  }
  return {
    containers: [{ ...container, ...LIMITS_IN_FILE }],
    volumes: [{ name: "limits", configMap: { name: configMap } }],
  };
}

/** Selects the servers that the inventory counts as the zone's: the older label holds only where the newer is absent. */
function zoneConstraint(node: NetworkNode): YamlMap {
  const zone = labelValue(zoneOf(node));
  if (!node.servers?.some(({ olderZoneLabel }) => olderZoneLabel)) return { nodeSelector: { [ZONE_LABEL]: zone } };
  const inZone = (key: string): YamlMap => ({ key, operator: "In", values: [zone] });
  const nodeSelectorTerms: YamlMap[] = [
    { matchExpressions: [inZone(ZONE_LABEL)] },
    { matchExpressions: [inZone(OLDER_ZONE_LABEL), { key: ZONE_LABEL, operator: "DoesNotExist" }] },
  ];
  return { affinity: { nodeAffinity: { requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms } } } };
}
