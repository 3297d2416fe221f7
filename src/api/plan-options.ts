import { checkSites } from "../check/sites.js";
import { type CarriedInput, scenarioFor, scopeOf } from "../domain/carried-input.js";
import { isOpen, threatsOf } from "../domain/cases.js";
import { DEFAULT_MAX_ROUTES } from "../domain/defaults.js";
import type { Fault } from "../domain/errors.js";
import { sharesTime } from "../domain/packets.js";
import { type Goal, METHODS, type Method, MODELS, type Model, type Plan, type PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { solvedPart } from "../domain/scenario-fields.js";
import type { PlanJob } from "../domain/search.js";
import { listed } from "../domain/text/format.js";
import type { FlowAttacks } from "../read/flows/attacks.js";
import { routeDoubts, widenedWarning } from "../read/links/route-keys.js";
import { doubtsOf } from "../read/threats/doubts.js";
import type { ThreadPool } from "../runtime/pool-handle.js";
import {
  CALLBACK,
  COUNT,
  checkOptions,
  FLAG,
  GAP,
  type GoalOptions,
  goalOf,
  oneOf,
  optionFault,
  RUN_RULES,
  refuse,
  SEED,
} from "./arguments/options.js";
import { checkExisting } from "./arguments/plan.js";
import { checkScope, type ScopeOptions } from "./arguments/scope.js";
import { checkStart } from "./arguments/start.js";

export interface Progress {
  /** Absent until there is a plan, as are `leak`, `objective` and `gap`. */
  cost?: number;
  leak?: number;
  objective?: number;
  gap?: number;
  bound: number;
  /** As in a plan: only where the objective is the leak. */
  costBound?: number;
  costGap?: number;
  /** The best plan so far, checked. It is put together when it is read, and is not among the enumerable keys. */
  readonly plan?: Plan;
}

export type { ScopeOptions };

/** The goal is for the trade-off models only. Its default is the scenario's penalty, or else the least leak. */
export interface PlanOptions extends GoalOptions, ScopeOptions {
  /** The default is `full`. */
  model?: Model;
  /** For `full` only. The default is `auto`. */
  method?: Method;
  /** In seconds. The default is 60. */
  timeLimit?: number;
  /** Stop once `gap`, and `costGap` where there is one, are proved to be at most this fraction. The default is 0. */
  gap?: number;
  /** The most cores to use. The default is two, where there are two. */
  threads?: number;
  /** The most routes that `explicit` may list. The default is 500,000. */
  maxRoutes?: number;
  /** Filters that already run. They stay, use their resources and cost nothing more. */
  existing?: PlanInput;
  /** An earlier plan, for the search to begin near. Unlike `existing` it binds nothing, and need not fit any more. */
  start?: PlanInput;
  /** Of the search's random choices: a whole number below 2³². The default is 0. */
  seed?: number;
  /** The threads to solve on. By default they are started as needed. */
  pool?: ThreadPool;
  /** Puts the attacks into the result, for attacks that the scenario's file does not hold. */
  carryAttacks?: boolean;
  /** What `readAttacks` gave. Its attacks replace the scenario's, and the result carries them with its warnings. */
  flows?: Pick<FlowAttacks, "attacks" | "warnings" | "leftOutShare"> & Partial<FlowAttacks>;
  /** Refuses `flows` if any of the export's traffic is in no attack. */
  strict?: boolean;
  /** Aborting ends the search with the best plan so far. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

const RULES = {
  ...RUN_RULES,
  model: oneOf("The model", MODELS),
  method: oneOf("The method", METHODS),
  gap: GAP,
  threads: COUNT,
  maxRoutes: COUNT,
  seed: SEED,
  carryAttacks: FLAG,
  strict: FLAG,
  onProgress: CALLBACK,
};

const NOTHING_LEFT = optionFault(
  "threats",
  "With `threats: false` there is nothing to plan for, since the scenario has no attacks of its own. List some under " +
    "`attacks`, take them from a flow export with `flows`, or leave `threats: false` out.",
);

/** Fills in the defaults, and refuses options that are wrong or that conflict. The scenario must be well formed. */
export function planJob(whole: Scenario, options: PlanOptions): PlanJob {
  checkOptions(options, RULES);
  const scope = checkScope(whole, options);
  const scenario = scenarioFor(whole, scope);
  const { model = "full", method = "auto", gap = 0, maxRoutes = DEFAULT_MAX_ROUTES } = options;
  const goal = goalOf(options);
  const existing = checkExisting(options.existing);
  const misfits = checkSites(scenario, { placements: existing }).faults;
  refuse([
    ...conflicts(model, method, goal),
    ...unsupported(scenario, model, method),
    ...(whole.threats?.length && scope.threats === false && whole.attacks.length === 0 ? [NOTHING_LEFT] : []),
    ...misfits.map((fault) =>
      optionFault("existing", `The existing filters do not fit the scenario. ${fault} Correct one or the other.`),
    ),
  ]);
  // A caller's own fields stay behind, since not every value can be sent to a thread.
  return {
    scenario: solvedPart(scenario),
    existing,
    model,
    method,
    goal: goalFor(scenario, model, goal),
    gap,
    maxRoutes,
    scope,
    seed: options.seed ?? 0,
    start: options.start === undefined ? undefined : checkStart(options.start, scenario),
  };
}

/** All that a result must carry of the doubts about its input. */
export function carriedWarnings(
  scenario: Scenario,
  options: ScopeOptions & { model?: Model },
): Pick<CarriedInput, "warnings"> {
  const { routingDoubt, warnings: ofReading = [] } = scenario;
  const warnings = [
    ...new Set([
      ...ofReading,
      ...doubtsOf(scenario),
      ...(options.routing === "igp" && routingDoubt ? [widenedWarning(routingDoubt)] : []),
      ...routeDoubts(scenarioFor(scenario, scopeOf(options))),
      ...planWarnings(scenario, options.model ?? "full"),
    ]),
  ];
  return warnings.length > 0 ? { warnings } : {};
}

/** What a user should know before trusting the plan, beyond the scenario's own warnings. */
export function planWarnings(scenario: Scenario, model: Model): string[] {
  if (model === "full" || scenario.links.some(({ bandwidth }) => (bandwidth ?? Infinity) < Infinity)) return [];
  return [
    `No link has a bandwidth, so in the ${model} model any link can carry every attack whole, and the plan may ` +
      "cost more than it needs to. Give links a bandwidth, or set network.defaults.bandwidth.",
  ];
}

function goalFor({ penalty }: Scenario, model: Model, goal: Goal | undefined): Goal {
  if (model === "full") return { kind: "max-leak", value: 0 };
  return goal ?? (penalty === undefined ? { kind: "least-leak" } : { kind: "penalty", value: penalty });
}

function conflicts(model: Model, method: Method, goal: Goal | undefined): Fault[] {
  if (model !== "full") {
    const message = `\`method: ${method}\` solves the full model only. Leave it out for ${model}.`;
    return method === "auto" ? [] : [optionFault("method", message)];
  }
  if (!goal || (goal.kind === "max-leak" && goal.value === 0)) return [];
  const option = goal.kind.replace("-leak", "Leak");
  const remedy = "Add `model: pooled`, node-arc or arc-path.";
  return [optionFault(option, `\`${option}\` does not go with the full model, which lets nothing leak. ${remedy}`)];
}

/** The paper's other methods and models know one set of attacks, on any route, and filters that differ only in capacity. */
function unsupported(scenario: Scenario, model: Model, method: Method): Fault[] {
  const cannot = (option: "model" | "method", what: string[], remedy: string): Fault[] => {
    const message = `\`${option}: ${{ model, method }[option]}\` cannot plan for ${listed(what)}. ${remedy}`;
    return [optionFault(option, message, "unsupported")];
  };
  const ofRoutes = routeFeatures(scenario);
  if (model !== "full" && ofRoutes.length > 0)
    return cannot(
      "model",
      ofRoutes,
      "Leave that aside with `routing: any` and `protect: targets`, or make one plan with `model: full`.",
    );
  const incidents = threatsOf(scenario).flatMap((threat) => (isOpen(threat) ? [] : threat.attacks));
  const features = [
    ...(scenario.threats?.length ? ["threats"] : []),
    ...(scenario.survive ? ["the loss of a site"] : []),
    ...(sharesTime(scenario) ? ["filters with `packets` or `stops`"] : []),
    ...(incidents.some(({ sources }) => sources) ? ["attacks with `sources`"] : []),
    ...ofRoutes,
  ];
  if (features.length === 0) return [];
  if (model === "node-arc" || model === "arc-path")
    return cannot("model", features, "Use `model: pooled`, or for no leak at all, plan with `model: full`.");
  const isPapers = model === "full" && (method === "lazy" || method === "explicit");
  return isPapers ? cannot("method", features, "Use `method: auto` or compact.") : [];
}

function routeFeatures({ routing, protect }: Scenario): string[] {
  return [...(routing === "igp" ? ["the IGP's routes"] : []), ...(protect === "links" ? ["protected links"] : [])];
}
