import type { Filter } from "../../../domain/scenario.js";
import type { YamlMap } from "../yaml-text.js";
import { LIMITS_VARIABLE } from "./limits.js";
import { containerResources } from "./resources.js";

/** The name .invalid is reserved, so no one can ever serve this image. */
const PLACEHOLDER_IMAGE = "placeholder.invalid/set-the-filter-image:replace-me";
const LIMITS_FOLDER = "/etc/scrubplan";
export const LIMITS_FILE = "limits.json";
export const LIMITS_PATH = `${LIMITS_FOLDER}/${LIMITS_FILE}`;

/** What a container needs to find its limits in the pod's volume `limits`. */
export const LIMITS_IN_FILE = {
  env: [{ name: `${LIMITS_VARIABLE}_FILE`, value: LIMITS_PATH }],
  volumeMounts: [{ name: "limits", mountPath: LIMITS_FOLDER }],
};

export function imageOf({ image }: Filter): string | undefined {
  return image?.trim() || undefined;
}

export function filterContainer(filter: Filter): YamlMap {
  const image = imageOf(filter) ?? PLACEHOLDER_IMAGE;
  return { name: "filter", image, resources: { ...containerResources(filter.uses) } };
}
