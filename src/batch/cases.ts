import { goalOf } from "../api/arguments/options.js";
import { checkScope } from "../api/arguments/scope.js";
import { carriedWarnings } from "../api/plan-options.js";
import { scenarioFor, scopeOf } from "../domain/carried-input.js";
import { hasCases } from "../domain/cases.js";
import { DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import type { Scenario } from "../domain/scenario.js";
import { solvedPart } from "../domain/scenario-fields.js";
import { listed } from "../domain/text/format.js";
import { readPlan } from "../read/plan-file.js";
import { unreachableAttacks } from "../read/scenario/reach.js";
import { unreachedWarnings } from "../read/threats/unreached.js";
import { type Failure, failureOf, fingerprintOf, type Job, type Task } from "./job.js";
import type { Names } from "./names.js";
import type { ScenarioSource } from "./sources.js";
import type { BatchOptions, Heading } from "./types.js";
import { applyVariant, type Variant, variantName, variantsOf } from "./variants.js";

type Prepared = { task: Task } | { failure: Failure };

/** One row of a batch. Its task is prepared only when its turn comes. */
export interface BatchCase {
  heading: Heading;
  prepare(): Prepared;
}

/** Reads a source and lists the solves that it stands for. One that cannot be read is a single case that fails. */
export async function casesOf(source: ScenarioSource, names: Names, options: BatchOptions): Promise<BatchCase[]> {
  const { file } = source;
  try {
    const scenario = await source.read();
    const job = await jobFor(scenario, options);
    const { warnings = [] } = carriedWarnings(scenario, options);
    return variantsOf(scenario, options).map((variant) => {
      const { target, targetLabel, scale } = variant;
      const name = names.claim(variantName(source.name, variant));
      return {
        heading: { name, file, target, targetLabel, scale, ...coverageOf(job) },
        prepare: () => prepare(name, job, variant, warnings),
      };
    });
  } catch (error) {
    return [{ heading: { name: names.claim(source.name), file }, prepare: () => ({ failure: failureOf(error) }) }];
  }
}

async function jobFor(scenario: Scenario, options: BatchOptions): Promise<Job> {
  const { model = "full", method = "auto", gap = 0, maxRoutes, timeLimit = DEFAULT_TIME_LIMIT, existing } = options;
  const running =
    typeof existing === "string" ? await readPlan(existing, scenario, { placementsOnly: true }) : existing;
  return {
    version: 1,
    scenario: withoutInfinity(solvedPart(scenario)),
    settings: {
      model,
      method,
      goal: goalOf(options),
      gap,
      maxRoutes,
      seed: options.seed,
      ...checkScope(scenario, options),
    },
    existing: running?.placements.map(({ node, filter, count }) => ({ node, filter, count })),
    timeLimit,
  };
}

function coverageOf({ scenario, settings }: Job): Pick<Heading, "threats" | "survive"> {
  if (!hasCases(scenario) && !settings.survive) return {};
  const { threats = [], survive = 0 } = scenarioFor(scenario, settings);
  return { threats: threats.length, survive };
}

/** A job travels as JSON, which has no Infinity. An absent limit means the same. */
function withoutInfinity(scenario: Scenario): Scenario {
  return {
    ...scenario,
    nodes: scenario.nodes.map((node) => (node.forwarding === Infinity ? { ...node, forwarding: undefined } : node)),
    links: scenario.links.map((link) => (link.bandwidth === Infinity ? { ...link, bandwidth: undefined } : link)),
  };
}

function prepare(name: string, base: Job, variant: Variant, inputWarnings: string[]): Prepared {
  try {
    const job = { ...base, scenario: applyVariant(base.scenario, variant) };
    const scope = scopeOf(job.settings);
    const planned = scenarioFor(job.scenario, scope);
    const astray = variant.target === undefined ? [] : strayWarnings(planned).map((warning) => `${name}: ${warning}`);
    const warnings = [...inputWarnings, ...astray];
    const isVaried = variant.target !== undefined || variant.scale !== undefined;
    const carried = {
      ...scope,
      ...(isVaried && { attacks: planned.attacks }),
      ...(isVaried && planned.threats && { threats: planned.threats }),
      warnings: warnings.length > 0 ? warnings : undefined,
    };
    return { task: { name, job, fingerprint: fingerprintOf(job), carried } };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

function strayWarnings(scenario: Scenario): string[] {
  const astray = unreachableAttacks(scenario).map(({ id }) => id);
  const warning = `${listed(astray)} cannot reach this target, so no filter is needed. Check the links.`;
  return [...(astray.length > 0 ? [warning] : []), ...unreachedWarnings(scenario)];
}
