import { DEFAULT_TIME_LIMIT } from "../../domain/defaults.js";
import { type Fault, type FaultCode, InputError } from "../../domain/errors.js";
import { type Goal, MODELS } from "../../domain/plan.js";
import { quoted } from "../../domain/text/numerals.js";
import type { ThreadPool } from "../../runtime/pool-handle.js";
import { Pool } from "../../runtime/thread-pool.js";

/** What an option must be. `name` is for an option that messages do not call by its key. */
export interface Rule {
  holds(value: unknown): boolean;
  remedy: string;
  name?: string;
}

const numberThat =
  (holds: (value: number) => boolean): Rule["holds"] =>
  (value) =>
    typeof value === "number" && holds(value);
const isAmount = numberThat((value) => value >= 0 && value < Infinity);

export const AMOUNT: Rule = { holds: isAmount, remedy: "Give a number that is 0 or more." };
export const COUNT: Rule = {
  holds: numberThat((value) => Number.isInteger(value) && value > 0),
  remedy: "Give a whole number that is 1 or more.",
};
export const FLAG: Rule = { holds: (value) => typeof value === "boolean", remedy: "Give true or false." };
export const TEXT: Rule = { holds: (value) => typeof value === "string", remedy: "Give text." };
export const CALLBACK: Rule = { holds: (value) => typeof value === "function", remedy: "Give a function." };
export const GAP: Rule = {
  name: "The gap",
  holds: numberThat((value) => value >= 0 && value < 1),
  remedy: "Give a fraction from 0 to below 1.",
};
export const SIGNAL: Rule = {
  holds: (value) => typeof (value as AbortSignal | null)?.addEventListener === "function",
  remedy: "Give the signal of an AbortController.",
};
export const SURVIVE: Rule = { holds: (value) => value === 0 || value === 1, remedy: "Give 0 or 1." };
export const SEED = wholeFrom(0, 2 ** 32 - 1);
export const TRADEOFF_MODEL = oneOf(
  "The model",
  MODELS.filter((model) => model !== "full"),
);

export interface RunOptions {
  /** In seconds. The default is 60. */
  timeLimit?: number;
  signal?: AbortSignal;
  pool?: ThreadPool;
}

/** Gives what is left of a run, for one step of it after another. */
export type TimeLeft = () => RunOptions & { timeLimit: number };

export function remainderOf({ timeLimit = DEFAULT_TIME_LIMIT, signal, pool }: RunOptions): TimeLeft {
  const started = performance.now();
  return () => ({ timeLimit: Math.max(0, timeLimit - (performance.now() - started) / 1000), signal, pool });
}

/** The options of every function that may run for long. */
export const RUN_RULES = {
  timeLimit: { name: "The time limit", holds: numberThat((value) => value >= 0), remedy: "Give a number of seconds." },
  signal: SIGNAL,
  pool: { holds: (value) => value instanceof Pool && !value.closed, remedy: "Give one from threadPool that is open." },
} satisfies Record<string, Rule>;

export function oneOf(name: string, choices: readonly string[]): Rule {
  return { name, holds: (value) => choices.includes(value as string), remedy: `Choose from ${choices.join(", ")}.` };
}

export function wholeFrom(least: number, most: number): Rule {
  const holds = numberThat((value) => Number.isInteger(value) && value >= least && value <= most);
  return { holds, remedy: `Give a whole number from ${least} to ${most}.` };
}

/** Refuses each option that breaks its rule. Options without a rule are the caller's own, and are passed over. */
export function checkOptions(options: unknown, rules: Record<string, Rule>): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new InputError(`The options are ${shown(options)}. Give an object, or leave them out.`);
  }
  refuse(
    Object.entries(rules).flatMap(([key, { name = key, holds, remedy }]) => {
      const value = (options as Record<string, unknown>)[key];
      return value === undefined || holds(value) ? [] : optionFault(key, `${name} is ${shown(value)}. ${remedy}`);
    }),
  );
}

export function checkPath(path: unknown): void {
  if (typeof path !== "string" || path === "") throw new InputError(`The path is ${shown(path)}. Give a file's path.`);
}

/** A message names options as a program gives them, in backticks. The command shows those as its flags. */
export function optionFault(option: string, message: string, code: FaultCode = "invalid-option"): Fault {
  return { code, path: [option], message };
}

export function refuse(faults: (Fault | string)[]): void {
  if (faults.length > 0)
    throw new InputError(faults.map((each) => (typeof each === "string" ? { message: each } : each)));
}

function shown(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "a list" : "an object";
}

/** The ways to state a goal. At most one may be used. */
export interface GoalOptions {
  goal?: Goal;
  /** Minimises the cost plus this much for each Mbps that leaks. */
  penalty?: number;
  /** Minimises the leak for at most this cost. */
  budget?: number;
  /** Minimises the cost for a leak of at most this many Mbps. */
  maxLeak?: number;
  /** Minimises the leak, and then the cost. */
  leastLeak?: boolean;
}

const GOAL_KIND = oneOf("The goal's kind", ["penalty", "budget", "max-leak", "least-leak"]);
const GOAL_RULES: Record<keyof GoalOptions, Rule> = {
  goal: {
    name: "The goal",
    holds: (value) => typeof value === "object" && value !== null,
    remedy: 'Give one such as { kind: "budget", value: 500 }.',
  },
  penalty: AMOUNT,
  budget: AMOUNT,
  maxLeak: { holds: isAmount, remedy: "Give a number of Mbps that is 0 or more." },
  leastLeak: FLAG,
};

/** The goal that the options state, if any. Refuses one that is wrong, or two at once. */
export function goalOf(options: GoalOptions): Goal | undefined {
  checkOptions(options, GOAL_RULES);
  const { goal, penalty, budget, maxLeak, leastLeak } = options;
  const given = Object.entries({ goal, penalty, budget, maxLeak, leastLeak })
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([key]) => key);
  if (given.length > 1) refuse([optionFault(given[1], `${given.join(" and ")} each state a goal. Give only one.`)]);
  if (penalty !== undefined) return { kind: "penalty", value: penalty };
  if (budget !== undefined) return { kind: "budget", value: budget };
  if (maxLeak !== undefined) return { kind: "max-leak", value: maxLeak };
  if (leastLeak || goal?.kind === "least-leak") return { kind: "least-leak" };
  if (!goal) return undefined;
  const { kind, value } = goal;
  if (kind === undefined) refuse([optionFault("goal", `The goal has no kind. ${GOAL_KIND.remedy}`)]);
  checkOptions({ goal: kind }, { goal: GOAL_KIND });
  if (value === undefined) refuse([optionFault("goal", `The ${kind} is missing. Give the goal a value.`)]);
  checkOptions({ goal: value }, { goal: { ...AMOUNT, name: `The ${kind}` } });
  return { kind, value };
}
