import { planJob } from "../../api/plan-options.js";
import { verify } from "../../api/verify.js";
import { DEFAULT_TIME_LIMIT } from "../../domain/defaults.js";
import { EXIT } from "../../domain/errors.js";
import { gapOf, hasPlan, type Placement, type Plan, type PlanResult } from "../../domain/plan.js";
import { KILOBIT, OPTIMAL_GAP, ZERO_GAP } from "../../domain/tolerances.js";
import { failureOf, type Job, type JobOutcome } from "../job.js";
import { GOAL, PLACEMENTS } from "./check-job.js";
import type { WorkerReply } from "./job-queue.js";
import { amount, having, listOf, object, oneOf, optional, type Shape, text } from "./shape.js";

const FAILURE = object({ exitCode: oneOf([EXIT.input, EXIT.limit, EXIT.bug]), message: text });
const HEADER = having({
  version: oneOf([1]),
  status: oneOf(["optimal", "feasible", "infeasible", "unknown"]),
  goal: GOAL,
  stats: having({ seconds: amount }),
});
const QUOTA = object({
  node: text,
  attack: optional(text),
  target: optional(text),
  route: optional(listOf(text)),
  rate: amount,
});
const PLAN = having({
  cost: amount,
  leak: amount,
  objective: amount,
  bound: amount,
  gap: amount,
  placements: PLACEMENTS,
  quotas: listOf(QUOTA),
  added: optional(PLACEMENTS),
  idle: optional(PLACEMENTS),
});
const BODIES: Record<PlanResult["status"], Shape> = {
  optimal: PLAN,
  feasible: PLAN,
  infeasible: having({ reason: having({ attacks: listOf(text), nodes: listOf(text), message: text }) }),
  unknown: having({ bound: amount }),
};
const OUTCOME = object({
  failure: optional(FAILURE),
  result: optional((result) => HEADER(result) ?? BODIES[(result as PlanResult).status](result)),
});

/**
 * Lets a worker's plan through only if it answers the job and passes `verify` here.
 * A bound, and so a claim that a plan is optimal or that none exists, could be checked only by solving again.
 */
export async function checkReply(
  job: Job,
  { returned, failedReason }: WorkerReply,
  signal?: AbortSignal,
): Promise<JobOutcome> {
  if (returned === null) {
    const message = /stalled/.test(failedReason ?? "")
      ? 'Each worker that took this scenario died or fell silent, perhaps for want of memory. Try it with "scrubplan plan".'
      : `The worker failed: ${failedReason}`;
    return { failure: { exitCode: EXIT.bug, message } };
  }
  try {
    const outcome = parsed(returned);
    const misshapen = OUTCOME(outcome);
    if (misshapen) return rejection(`Its reply${misshapen}.`);
    if (!("result" in outcome)) return "failure" in outcome ? outcome : rejection("Its reply is empty.");
    const fault = await resultFault(job, outcome.result, signal);
    return fault ? rejection(fault) : { result: outcome.result };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

function parsed(json: string): JobOutcome {
  try {
    return JSON.parse(json);
  } catch {
    // As text it fails the check of its shape.
    return json as never;
  }
}

function rejection(fault: string): JobOutcome {
  const message = `A worker's answer failed its check. ${fault} BatchRun one version of scrubplan on every machine.`;
  return { failure: { exitCode: EXIT.no, message } };
}

async function resultFault(job: Job, result: PlanResult, signal?: AbortSignal): Promise<string | undefined> {
  const asked = planJob(job.scenario, job.settings);
  const question = ({ model, goal }: Pick<PlanResult, "model" | "goal">): string =>
    JSON.stringify([model, goal.kind, "value" in goal && goal.value]);
  if (question(result) !== question(asked)) return "It is for another model or goal.";
  if (result.status === "infeasible") {
    const ids = new Set(job.scenario.attacks.map(({ id }) => id));
    return result.reason.attacks.every((id) => ids.has(id)) ? undefined : "It blames an attack of another scenario.";
  }
  if (!hasPlan(result)) return undefined;
  const fault = claimFault(result) ?? existingFault(result, job.existing ?? []);
  if (fault) return fault;
  // A search with a short limit may still have proved a leak that takes this machine longer.
  const timeLimit = Math.max(DEFAULT_TIME_LIMIT, job.timeLimit);
  return (await verify(job.scenario, result, { timeLimit, signal })).faults[0];
}

function claimFault({ status, objective, bound, gap }: Plan): string | undefined {
  const actual = gapOf(objective, bound);
  const agree = bound <= objective * (1 + OPTIMAL_GAP) + KILOBIT && Math.abs(gap - actual) <= ZERO_GAP;
  return agree && (status !== "optimal" || actual <= OPTIMAL_GAP) ? undefined : "Its status, gap and bound disagree.";
}

/** Only added filters are paid for, so the rest must be exactly those that already run. */
function existingFault({ placements, added = placements }: Plan, existing: Placement[]): string | undefined {
  const balance = new Map<string, number>();
  const enter = ({ node, filter, count }: Placement, sign: number): void => {
    const key = JSON.stringify([node, filter]);
    balance.set(key, (balance.get(key) ?? 0) + sign * count);
  };
  for (const placement of placements) enter(placement, 1);
  for (const placement of [...existing, ...added]) enter(placement, -1);
  const balanced = [...balance.values()].every((count) => count === 0);
  return balanced ? undefined : "Its filters are not the existing ones plus those that it adds.";
}
