import type { Fault } from "../../domain/errors.js";
import { MODELS, type Model, modelOf, type PlanInput } from "../../domain/plan.js";
import { isDnsLabel } from "../../write/export/kubernetes/names.js";
import { checkOptions, FLAG, oneOf, optionFault, RUN_RULES, type Rule, refuse, TEXT } from "../arguments/options.js";

export const EXPORT_FORMATS = ["kubernetes", "csv", "lp", "mps"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions {
  format: ExportFormat;
  /** For `lp` and `mps`: `full` is the compact model, and the others are the attacker. The default is the plan's. */
  model?: Model;
  /**
   * The id of the threat whose limits or attacker to export. Without any of `threat`, `threats` and `lost`, limits are
   * for the scenario's own attacks, and the attacker is that of the worst case.
   */
  threat?: string;
  /** With false, the case is one of the scenario's own attacks. */
  threats?: boolean;
  /** The case is the one after the loss of this site, with its risk group. */
  lost?: string;
  /** For `kubernetes`. The default is to name none. */
  namespace?: string;
  /** For `kubernetes`: the label `scrubplan/scenario`, which keeps pruning to this scenario's objects. */
  name?: string;
  /** For `kubernetes`: at a site with no room for a new pod, an update stops an old one first. By default it waits. */
  stopFirst?: boolean;
  /** For `kubernetes`: the URL of the live service. Each pod then runs an agent, and no limit is in the manifests. */
  service?: string;
  /** With `service`: the agent's container image. None is published, so the default is a placeholder. */
  agentImage?: string;
  /** With `service`: a shell command for the agent beside a filter, which fails while that filter does not work. */
  check?: string;
  /** With `service`: the vectors that the agent may drop where it filters by itself, although legitimate traffic matches. */
  alsoDrop?: string[];
  /** In seconds, for checking the plan's leak. The default is 60. */
  timeLimit?: number;
  signal?: AbortSignal;
}

export interface Exported {
  /** The file's content. */
  text: string;
  /**
   * For `kubernetes` and `csv`: no routing leaks more once the plan is deployed. For a standing plan that holds in the
   * cases that the warnings name as covered, and it is absent where there is none.
   */
  leak?: number;
  warnings: string[];
}

const RULES: Record<keyof ExportOptions, Rule> = {
  ...RUN_RULES,
  format: oneOf("The format", EXPORT_FORMATS),
  model: oneOf("The model", MODELS),
  threat: TEXT,
  threats: FLAG,
  lost: TEXT,
  namespace: TEXT,
  name: TEXT,
  stopFirst: FLAG,
  service: TEXT,
  agentImage: { holds: (value) => typeof value === "string" && /^\S+$/.test(value), remedy: "Give an image's name." },
  check: TEXT,
  alsoDrop: { holds: (value) => Array.isArray(value) && value.every(TEXT.holds), remedy: "Give a list of vectors." },
};

export function choosesCase({ threat, threats, lost }: ExportOptions): boolean {
  return threat !== undefined || threats === false || lost !== undefined;
}

export function checkExportOptions(plan: PlanInput | undefined, options: ExportOptions): void {
  if (options?.format === undefined) refuse([`The options name no format. ${RULES.format.remedy}`]);
  checkOptions(options, RULES);
  const { format, model, namespace, name, stopFirst, service, agentImage, check, alsoDrop } = options;
  const forSolver = format === "lp" || format === "mps";
  const isCompact = forSolver && (!plan || (model ?? modelOf(plan)) === "full");
  const faults: Fault[] = [];
  const refuseIf = (wrong: unknown, option: string, message: string): void => {
    if (wrong) faults.push(optionFault(option, message));
  };
  const choosers = "`threat`, `threats: false` and `lost`";
  refuseIf(
    options.threat !== undefined && options.threats === false,
    "threat",
    "Give `threat` or `threats: false`, not both.",
  );
  refuseIf(
    isCompact && choosesCase(options),
    "threat",
    `${choosers} choose one case, but the model of full protection holds them all. Leave them out, or export the ` +
      "attacker against a plan with `model: node-arc` or `model: pooled`.",
  );
  refuseIf(model && !forSolver, "model", "`model` goes with the formats lp and mps only. Leave it out.");
  refuseIf(
    !plan && (!forSolver || (model ?? "full") !== "full"),
    "format",
    `Exporting ${forSolver ? `the ${model} attacker` : format} needs a plan. Save one with "scrubplan plan --out FILE", and name it after the scenario.`,
  );
  for (const [option, value] of Object.entries({ namespace, name, stopFirst: stopFirst || undefined, service })) {
    refuseIf(
      value !== undefined && format !== "kubernetes",
      option,
      `\`${option}\` goes with the format kubernetes only.`,
    );
  }
  for (const [option, value] of Object.entries({ agentImage, check, alsoDrop })) {
    refuseIf(value !== undefined && service === undefined, option, `\`${option}\` goes with \`service\` only.`);
  }
  refuseIf(
    service !== undefined && choosesCase(options),
    "service",
    `${choosers} choose the limits, but with \`service\` those come from the service. Leave them out.`,
  );
  const label = "Use up to 63 lower-case letters, digits and hyphens.";
  refuseIf(name !== undefined && !isDnsLabel(name), "name", `"${name}" cannot be the scenario's name. ${label}`);
  refuseIf(
    namespace !== undefined && !isDnsLabel(namespace),
    "namespace",
    `"${namespace}" is not a namespace. ${label}`,
  );
  refuse(faults);
}
