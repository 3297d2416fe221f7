import { createHash } from "node:crypto";
import { withoutAccents } from "../model-names.js";

const LONGEST = 63;
const DIGEST_LENGTH = 10;

/**
 * A DNS label. The digest tells apart ids that read alike, and depends on nothing else in the plan, so applying a
 * later plan updates the same Deployment.
 */
export function deploymentName(node: string, filter: string): string {
  return ["scrub", slug(node, 22), slug(filter, 22), digest(node, filter)].filter(Boolean).join("-");
}

/** The Secret that holds a site's token. */
export function tokenSecretName(node: string): string {
  return ["scrub-token", slug(node, 22), digest(node)].filter(Boolean).join("-");
}

/** The text itself where Kubernetes allows it. */
export function labelValue(text: string): string {
  if (text.length <= LONGEST && /^[a-z\d]([\w.-]*[a-z\d])?$/i.test(text)) return text;
  return [slug(text, LONGEST - DIGEST_LENGTH - 1), digest(text)].filter(Boolean).join("-");
}

export function isDnsLabel(text: string): boolean {
  return text.length <= LONGEST && /^[a-z\d]([a-z\d-]*[a-z\d])?$/.test(text);
}

/** The name of a resource that a device plugin offers, such as intel.com/sriov. */
export function isExtendedResource(text: string): boolean {
  const [domain, name, ...rest] = text.split("/");
  // Kubernetes keeps this prefix for quotas.
  if (domain.startsWith("requests.")) return false;
  return rest.length === 0 && name !== undefined && labelValue(name) === name && domain.split(".").every(isDnsLabel);
}

function slug(text: string, length: number): string {
  const words =
    withoutAccents(text)
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join("-").slice(0, length).replace(/-$/, "");
}

export function digest(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, DIGEST_LENGTH);
}
