import { defenceOf } from "../../check/leak/defence.js";
import { isRouted } from "../../domain/arc-sets/arcs.js";
import { quotasOfCase, scenarioOfThreat } from "../../domain/cases.js";
import { InputError } from "../../domain/errors.js";
import { hasQuotas, modelOf, type PlanInput } from "../../domain/plan.js";
import type { Scenario, Threat } from "../../domain/scenario.js";
import { formatRate } from "../../domain/text/format.js";
import { readAlsoDrop, readServiceUrl } from "../../read/agent-settings.js";
import { scopeCaveats } from "../../write/caveats.js";
import { manifests } from "../../write/export/kubernetes/manifests.js";
import { rolloutOf } from "../../write/export/rollout.js";
import { rolloutCsv } from "../../write/export/rollout-csv.js";
import { routingCaveats } from "../../write/export/routing-caveats.js";
import { type Coverage, type CoveredCase, coverageOf } from "../../write/export/standing/coverage.js";
import { coverageLines, coveredText } from "../../write/export/standing/coverage-text.js";
import { vectorWarnings } from "../../write/export/vector-warnings.js";
import { assess } from "../assess.js";
import { isStanding } from "../judging/stand-by.js";
import type { VerifyOptions } from "../verify.js";
import { checkedLeak } from "./checked-leak.js";
import { chosenCase } from "./chosen-case.js";
import type { Exported, ExportOptions } from "./export-options.js";

/** A plan as manifests or CSV. `run` gives the time that is left. */
export async function deployable(
  scenario: Scenario,
  plan: PlanInput,
  options: ExportOptions,
  run: () => VerifyOptions,
): Promise<Exported> {
  const { format, namespace, name, stopFirst, service } = options;
  const wanted = chosenCase(scenario, plan, options);
  const checked = await checkedLeak(scenario, plan, run());
  const cluster = { hasInventory: scenario.nodes.some(({ servers }) => servers), namespace, name, stopFirst };
  if (service !== undefined) {
    const { agentImage: image, check, alsoDrop } = options;
    const agent = { service: readServiceUrl(service).href, image, check, alsoDrop: readAlsoDrop(alsoDrop) };
    const scope = ["Their limits come from the service, which says what is protected."];
    return manifests(rolloutOf(scenario, plan, []), { ...cluster, model: modelOf(plan), scope, agent });
  }
  if (checked === undefined && isRouted(scenario)) {
    throw new InputError(
      "The plan has no quotas, and limits that are guessed would not keep to its routes and links. Work out quotas " +
        'with "scrubplan plan SCENARIO --existing PLAN", or export with `service`.',
    );
  }
  const coverage = isStanding(scenario, plan) ? coverageOf(scenario, plan, wanted) : undefined;
  const limited = !coverage || coverage.limitsFor ? caseAlone(scenario, plan, wanted) : undefined;
  const caveats = [...scopeCaveats(plan), ...routingCaveats(scenario, plan)];
  const warnings = [...(coverage ? [coverageLines(scenario, coverage).join(" ")] : []), ...caveats];

  let [model, leak] = [modelOf(plan), checked];
  if (coverage?.covered.length === 0) leak = undefined;
  else if (checked === undefined || model === "arc-path") {
    const [attacked, deployed] = limited ?? [mayLeak(scenario, coverage as Coverage), { placements: plan.placements }];
    const pooled = await assess(attacked, deployed, { model: "pooled", ...run() });
    warnings.push(
      `${whyPooled(checked, !limited)} Deployed, it leaks at most ${formatRate(pooled.leak)}, its leak as pooled.`,
    );
    [model, leak] = ["pooled", pooled.leak];
  }
  if (limited) warnings.push(...vectorWarnings(limited[0]));

  const sites = rolloutOf(limited?.[0] ?? scenario, plan, limited ? defenceOf(...limited, "pooled").quotas : []);
  const covers = coverage && coveredText(scenario, coverage);
  if (format === "csv") return { text: rolloutCsv(sites, covers), leak, warnings };
  const written = manifests(sites, {
    model,
    leak,
    covers,
    scope: [...(coverage ? coverageLines(scenario, coverage, Infinity) : []), ...caveats],
    leftOutShare: plan.leftOutShare,
    ...cluster,
  });
  return { text: written.text, leak, warnings: [...warnings, ...written.warnings] };
}

/** One case as a scenario and a plan that have no others. */
function caseAlone(scenario: Scenario, plan: PlanInput, { threat, lost }: CoveredCase): [Scenario, PlanInput] {
  const placements = plan.placements.filter(({ node }) => !lost.includes(node));
  const quotas = hasQuotas(plan) ? quotasOfCase(plan, threat.id, lost) : undefined;
  return [scenarioOfThreat(scenario, threat), { model: modelOf(plan), placements, quotas }];
}

/** The scenario with only those covered threats whose leak is yet to be worked out. */
function mayLeak(scenario: Scenario, { covered, stopped }: Coverage): Scenario {
  const rest = covered.filter((threat) => !stopped.includes(threat));
  return {
    ...scenario,
    attacks: rest.some(({ id }) => id === undefined) ? scenario.attacks : [],
    threats: rest.filter((threat): threat is Threat => threat.id !== undefined),
  };
}

function whyPooled(checked: number | undefined, standsBy: boolean): string {
  if (checked !== undefined) {
    return `A filter cannot tell routes apart, so this arc-path plan's leak of ${formatRate(checked)} does not carry over.`;
  }
  return standsBy
    ? "The plan has no quotas, and promises no leak of its own."
    : "The plan has no quotas, so each site is split among the targets by their attack rates.";
}
