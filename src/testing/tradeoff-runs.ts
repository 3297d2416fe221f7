import { planJob } from "../api/plan-options.js";
import { ResultCollector } from "../api/results/result-collector.js";
import { hasPlan, objectiveOf } from "../domain/plan.js";
import { runOnThreads } from "../runtime/threads.js";
import { planTask } from "../runtime/tradeoff-tasks.js";
import { searchFullProtection } from "../search/full/search.js";

const LIMIT_MS = 30_000;

/** A channel that ends after 30 seconds. It brings the events in `heard`, as if another thread had sent them. */
export function channelTo(send, { thread = 0, threads = 1, heard = [] } = {}) {
  const end = Date.now() + LIMIT_MS;
  return { thread, threads, secondsLeft: () => (end - Date.now()) / 1000, send, receive: () => heard.splice(0) };
}

/** Searches on the test's own thread, and has the result checked. `onEvent` sees all that is sent. */
export function solveHere(scenario, options, solver, onEvent = () => {}) {
  const job = planJob(scenario, options);
  const collector = new ResultCollector(job, options.existing !== undefined);
  const channel = channelTo((event) => {
    onEvent(event);
    collector.record(event);
  });
  (job.model === "full" ? searchFullProtection : planTask)(job, solver, channel);
  return collector.result(undefined);
}

/**
 * The same as two threads. A tiny search would end before a real helper starts, so here the helper goes first, for a
 * few steps, and the first thread then hears all that it sent.
 */
export function solveAsTwoThreads(scenario, options, solver, onEvent = () => {}) {
  const job = planJob(scenario, options);
  const collector = new ResultCollector(job, options.existing !== undefined);
  const heard = [];
  const send = (event) => {
    onEvent(event);
    collector.record(event);
  };
  const sendAndKeep = (event) => {
    heard.push(structuredClone(event));
    send(event);
  };
  let steps = 0;
  const helper = channelTo(sendAndKeep, { thread: 1, threads: 2 });
  const receive = () => {
    steps++;
    return [];
  };
  planTask(job, solver, { ...helper, receive, secondsLeft: () => (steps < 150 ? helper.secondsLeft() : 0) });
  planTask(job, solver, channelTo(send, { threads: 2, heard }));
  return collector.result(undefined);
}

/** Every event of a search on two real threads. */
export async function eventsOnTwoThreads(scenario, options) {
  const events = [];
  await runOnThreads({
    task: "tradeoff",
    input: planJob(scenario, options),
    threads: 2,
    deadline: Date.now() + LIMIT_MS,
    onEvent: (event) => events.push(event),
  });
  return events;
}

/** Infinity for a plan that breaks the goal's limit. */
export function valueFor(goal, cost, leak) {
  if (goal.kind === "budget" && cost > goal.value) return Infinity;
  return goal.kind === "max-leak" && leak > goal.value + 1e-5 ? Infinity : objectiveOf(goal, cost, leak);
}

/** Tells whether a cost and a leak beat the result: by the objective, or in a tie by the cost. */
export function betterThan(result, goal) {
  const found = hasPlan(result) ? result : { objective: Infinity, cost: Infinity };
  return (cost, leak) => {
    const value = valueFor(goal, cost, leak);
    const isTie = value < found.objective + 1e-5 && value < Infinity;
    return value < found.objective - 1e-3 || (isTie && cost < found.cost && goal.kind !== "penalty");
  };
}
