// The pods of a live defence. Their limits come from the service, so no limit is in the manifests.

import type { Filter, NetworkNode } from "../../../domain/scenario.js";
import { listed } from "../../../domain/text/format.js";
import type { YamlMap } from "../yaml-text.js";
import { filterContainer, imageOf, LIMITS_IN_FILE, LIMITS_PATH } from "./containers.js";
import { tokenSecretName } from "./names.js";

export interface AgentSettings {
  /** The service's URL. */
  service: string;
  image?: string;
  /** For agents that filter by themselves. */
  alsoDrop: string[];
  /** For agents beside a filter: a shell command that fails while it does not work. */
  check?: string;
}

/** The name .invalid is reserved, so no one can ever serve this image. */
const PLACEHOLDER_IMAGE = "placeholder.invalid/build-the-agent-image:replace-me";
const PROBE_PORT = 8751;
const CA_MOUNT = { name: "ca", mountPath: "/etc/scrubplan-ca", readOnly: true };
const NOBODY = 65_534;

/** A filter with an image gets its limits in a file, from the agent beside it. Otherwise the agent is the filter. */
export function agentPod(node: NetworkNode, filter: Filter, settings: AgentSettings): YamlMap {
  const { service, image = PLACEHOLDER_IMAGE, alsoDrop, check } = settings;
  const isSidecar = imageOf(filter) !== undefined;
  const hasTls = service.startsWith("https:");
  const driverFlags = isSidecar
    ? { driver: "file", file: LIMITS_PATH, check }
    : { driver: "nftables", "also-drop": alsoDrop.join() || undefined };
  const flags = { service, site: node.id, filter: filter.id, probes: `:${PROBE_PORT}`, ...driverFlags };
  const probe = (path: string): YamlMap => ({ httpGet: { path, port: PROBE_PORT }, timeoutSeconds: 5 });
  const agent = {
    name: "agent",
    image,
    args: [
      "agent",
      // Kubernetes would expand $(NAME) in an argument.
      ...Object.entries(flags).flatMap(([flag, value]) => (value ? `--${flag}=${value.split("$").join("$$")}` : [])),
    ],
    env: [
      { name: "SCRUBPLAN_TOKEN", valueFrom: { secretKeyRef: { name: tokenSecretName(node.id), key: "token" } } },
      ...(hasTls ? [{ name: "NODE_EXTRA_CA_CERTS", value: `${CA_MOUNT.mountPath}/ca.crt` }] : []),
    ],
    livenessProbe: { ...probe("/healthz"), initialDelaySeconds: 10 },
    readinessProbe: { ...probe("/readyz"), periodSeconds: 2 },
    securityContext: {
      // A container's capabilities count only for root.
      runAsUser: isSidecar ? NOBODY : 0,
      capabilities: { drop: ["ALL"], add: isSidecar ? [] : ["NET_ADMIN"] },
      allowPrivilegeEscalation: false,
      readOnlyRootFilesystem: true,
    },
    volumeMounts: [...(isSidecar ? LIMITS_IN_FILE.volumeMounts : []), ...(hasTls ? [CA_MOUNT] : [])],
  };
  return {
    containers: isSidecar
      ? [{ ...filterContainer(filter), ...LIMITS_IN_FILE }, agent]
      : [{ ...filterContainer(filter), ...agent }],
    volumes: [
      ...(isSidecar ? [{ name: "limits", emptyDir: { sizeLimit: "64Mi" } }] : []),
      ...(hasTls ? [{ name: CA_MOUNT.name, configMap: { name: "scrubplan-ca", optional: true } }] : []),
    ],
  };
}

/** What the operator must do or know before the agents work. */
export function agentWarnings(filters: Filter[], { image, service, check }: AgentSettings): string[] {
  const names = (some: Filter[]): string => listed(some.map(({ id }) => `"${id}"`));
  const [own, others] = [filters.filter((filter) => !imageOf(filter)), filters.filter(imageOf)];
  return [
    !image &&
      "No image of the agent is published, so a placeholder was written. Build one with deploy/Dockerfile, and name it with `agentImage`.",
    own.length > 0 &&
      `With no image for ${names(own)}, the agent itself filters there, with nftables. Check that it has the capacity that the scenario states.`,
    others.length > 0 &&
      `The image of ${names(others)} must read the file that SCRUBPLAN_LIMITS_FILE names, and again whenever that is replaced.`,
    others.length > 0 &&
      !check &&
      "An agent acknowledges limits once it has written them, even if its filter is down. Give `check` a command that fails then.",
    service.startsWith("http:") &&
      "Over http, anyone on the path can read the tokens and change the limits. Use https.",
  ].filter((warning) => typeof warning === "string");
}
