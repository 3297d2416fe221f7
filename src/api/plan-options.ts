import { checkSites } from "../check/sites.js";
import type { CarriedInput } from "../domain/carried-input.js";
import { DEFAULT_MAX_ROUTES } from "../domain/defaults.js";
import { type Goal, METHODS, type Method, MODELS, type Model, type PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { solvedPart } from "../domain/scenario-fields.js";
import type { PlanJob } from "../domain/search.js";
import {
  CALLBACK,
  COUNT,
  checkOptions,
  FLAG,
  GAP,
  type GoalOptions,
  goalOf,
  oneOf,
  RUN_RULES,
  refuse,
} from "./arguments/options.js";
import { checkExisting } from "./arguments/plan.js";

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
}

/** The goal is for the trade-off models only. Its default is the scenario's penalty, or else the least leak. */
export interface PlanOptions extends GoalOptions {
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
  /** Puts the attacks into the result, for attacks that the scenario's file does not hold. */
  carryAttacks?: boolean;
  /** What `readAttacks` gave. Its attacks replace the scenario's, and the result carries them with its warnings. */
  flows?: Required<CarriedInput>;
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
  carryAttacks: FLAG,
  onProgress: CALLBACK,
};

/** Fills in the defaults, and refuses options that are wrong or that conflict. The scenario must be well formed. */
export function planJob(scenario: Scenario, options: PlanOptions): PlanJob {
  checkOptions(options, RULES);
  const { model = "full", method = "auto", gap = 0, maxRoutes = DEFAULT_MAX_ROUTES } = options;
  const goal = goalOf(options);
  const existing = checkExisting(options.existing);
  const misfits = checkSites(scenario, { placements: existing }).faults;
  refuse([
    ...conflicts(model, method, goal),
    ...misfits.map((fault) => `The existing filters do not fit the scenario. ${fault} Correct one or the other.`),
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
  };
}

/** All that a result must carry of the doubts about its input. */
export function carriedWarnings(scenario: Scenario, model: Model): Pick<CarriedInput, "warnings"> {
  const warnings = [...new Set([...(scenario.warnings ?? []), ...planWarnings(scenario, model)])];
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

function conflicts(model: Model, method: Method, goal: Goal | undefined): string[] {
  if (model !== "full") {
    return method === "auto" ? [] : [`--method ${method} solves the full model only. Leave it out for ${model}.`];
  }
  if (!goal || (goal.kind === "max-leak" && goal.value === 0)) return [];
  return [
    `--${goal.kind} does not go with the full model, which lets nothing leak. Add --model pooled, node-arc or arc-path.`,
  ];
}
