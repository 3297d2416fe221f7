import { checkSites } from "../check/sites.js";
import { DEFAULT_MAX_ROUTES } from "../domain/defaults.js";
import { InputError } from "../domain/errors.js";
import { type Goal, METHODS, type Method, MODELS, type Model, type PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import type { PlanJob } from "../domain/search.js";

export interface Progress {
  /** Absent until there is a plan, as are `leak`, `objective` and `gap`. */
  cost?: number;
  leak?: number;
  objective?: number;
  gap?: number;
  bound: number;
}

export interface PlanOptions {
  /** The default is `full`. */
  model?: Model;
  /** For `full` only. The default is `auto`. */
  method?: Method;
  /** For the other models only. The default is the scenario's penalty, or else the least leak. */
  goal?: Goal;
  /** In seconds. The default is 60. */
  timeLimit?: number;
  /** Stop once the gap is proved to be at most this fraction. The default is 0. */
  gap?: number;
  /** The most cores to use. The default is two, where there are two. */
  threads?: number;
  /** The most routes that `explicit` may list. The default is 500,000. */
  maxRoutes?: number;
  /** Filters that already run. They stay, use their resources and cost nothing more. */
  existing?: PlanInput;
  /** Aborting ends the search with the best plan so far. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** Fills in the defaults, and refuses options that are wrong or that conflict. */
export function planJob(scenario: Scenario, options: PlanOptions): PlanJob {
  const { model = "full", method = "auto", gap = 0, maxRoutes = DEFAULT_MAX_ROUTES } = options;
  const existing = options.existing?.placements ?? [];
  const misfits = checkSites(scenario, { placements: existing }).faults;
  const faults = [
    ...optionFaults(options),
    ...misfits.map((fault) => `The existing filters do not fit the scenario. ${fault} Correct one or the other.`),
  ];
  if (faults.length > 0) throw new InputError(faults.map((message) => ({ message })));
  return { scenario, existing, model, method, goal: goalFor(scenario, model, options.goal), gap, maxRoutes };
}

/** What a user should know before trusting the plan, beyond the scenario's own warnings. */
export function planWarnings(scenario: Scenario, model: Model): string[] {
  if (model === "full" || scenario.links.some(({ bandwidth }) => bandwidth !== undefined)) return [];
  return [
    `No link has a bandwidth, so in the ${model} model any link can carry every attack whole, and the plan may ` +
      "cost more than it needs to. Give links a bandwidth, or set network.defaults.bandwidth.",
  ];
}

function goalFor({ penalty }: Scenario, model: Model, goal: Goal | undefined): Goal {
  if (model === "full") return { kind: "max-leak", value: 0 };
  return goal ?? (penalty === undefined ? { kind: "least-leak" } : { kind: "penalty", value: penalty });
}

function optionFaults({
  model = "full",
  method = "auto",
  goal,
  gap,
  timeLimit,
  threads,
  maxRoutes,
}: PlanOptions): string[] {
  const faults: string[] = [];
  const need = (holds: boolean, fault: string): void => {
    if (!holds) faults.push(fault);
  };
  need(MODELS.includes(model), `The model "${model}" is unknown. Choose from ${MODELS.join(", ")}.`);
  need(METHODS.includes(method), `The method "${method}" is unknown. Choose from ${METHODS.join(", ")}.`);
  need(
    model === "full" || method === "auto",
    `--method ${method} solves the full model only. Leave it out for ${model}.`,
  );
  need(gap === undefined || (gap >= 0 && gap < 1), `The gap is ${gap}. Give a fraction from 0 to below 1.`);
  need(timeLimit === undefined || timeLimit >= 0, `The time limit is ${timeLimit}. Give a number of seconds.`);
  for (const [name, value = 1] of Object.entries({ threads, maxRoutes })) {
    need(Number.isInteger(value) && value > 0, `${name} is ${value}. Give a whole number that is 1 or more.`);
  }
  if (!goal) return faults;
  need(
    model !== "full" || (goal.kind === "max-leak" && goal.value === 0),
    `--${goal.kind} does not go with the full model, which lets nothing leak. Add --model pooled, node-arc or arc-path.`,
  );
  if (goal.kind === "least-leak") return faults;
  need(
    ["penalty", "budget", "max-leak"].includes(goal.kind),
    `The goal "${goal.kind}" is unknown. Choose from penalty, budget, max-leak and least-leak.`,
  );
  need(goal.value >= 0 && goal.value < Infinity, `The ${goal.kind} is ${goal.value}. Give a number that is 0 or more.`);
  return faults;
}
