import { InputError } from "../../domain/errors.js";
import { METHODS, MODELS } from "../../domain/plan.js";
import type { Job } from "../job.js";
import { amount, flag, listOf, object, oneOf, optional, positive, recordOf, text, whole } from "./shape.js";

export const GOAL = object({ kind: oneOf(["penalty", "budget", "max-leak", "least-leak"]), value: optional(amount) });
export const PLACEMENTS = listOf(object({ node: text, filter: text, count: whole }));

const AMOUNTS = recordOf(amount);
const NODE = object({
  id: text,
  label: optional(text),
  resources: AMOUNTS,
  forwarding: optional(amount),
  costFactor: optional(amount),
});
const FILTER = object({ id: text, capacity: positive, cost: amount, uses: AMOUNTS, costAt: optional(AMOUNTS) });

const JOB = object({
  version: oneOf([1]),
  scenario: object({
    directed: flag,
    nodes: listOf(NODE, 100_000),
    links: listOf(object({ from: text, to: text, bandwidth: optional(amount) }), 1_000_000),
    filters: listOf(FILTER, 100),
    attacks: listOf(object({ id: text, source: text, target: text, rate: amount }), 10_000),
    penalty: optional(amount),
  }),
  settings: object({
    model: oneOf(MODELS),
    method: oneOf(METHODS),
    goal: optional(GOAL),
    gap: amount,
    maxRoutes: optional(whole),
  }),
  existing: optional(PLACEMENTS),
  timeLimit: positive,
});

/** Anyone who can reach Redis can write a job, so none is taken on trust. No field of a job is a path. */
export function checkJob(data: unknown): Job {
  const fault = JOB(data) ?? referenceFault(data as Job);
  if (!fault) return data as Job;
  throw new InputError(`The worker refused the job: job${fault}. BatchRun one version of scrubplan on every machine.`);
}

function referenceFault({ scenario }: Job): string | undefined {
  for (const list of ["nodes", "filters", "attacks"] as const) {
    const seen = new Set<string>();
    const repeated = scenario[list].find(({ id }) => seen.size === seen.add(id).size);
    if (repeated) return `.scenario.${list} has the id "${repeated.id}" twice`;
  }
  const nodes = new Set(scenario.nodes.map(({ id }) => id));
  const ends = [
    ...scenario.links.map(({ from, to }) => (nodes.has(from) ? to : from)),
    ...scenario.attacks.map(({ source, target }) => (nodes.has(source) ? target : source)),
  ];
  const unknown = ends.find((id) => !nodes.has(id));
  return unknown === undefined ? undefined : `.scenario names the node "${unknown}", which it does not have`;
}
