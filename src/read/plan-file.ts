import { type CarriedInput, scenarioFor } from "../domain/carried-input.js";
import { type Infeasible, MODELS, type Plan, type PlanInput, type PlanResult, type Unknown } from "../domain/plan.js";
import type { Frontier } from "../domain/results/assessment.js";
import type { Scenario } from "../domain/scenario.js";
import type { EveryField } from "../domain/scenario-fields.js";
import { readDocument } from "./documents/document.js";
import { Findings } from "./findings.js";
import { type PlanNames, planNames, readAllocation, readPlacements } from "./plans/allocation.js";
import { readCarriedInput } from "./plans/carried-input.js";
import { readCertificates } from "./plans/certificates.js";
import {
  figure,
  readBottlenecks,
  readFrontierBounds,
  readGoal,
  readOverloads,
  readReason,
  readStats,
} from "./plans/figures.js";
import { defined, Value } from "./value.js";
import { checkVersion } from "./version.js";

export interface ReadPlanOptions {
  /** Reads only the filters that run. The rest may then speak of attacks that are over. */
  placementsOnly?: boolean;
}

const STATUSES = ["optimal", "feasible", "infeasible", "unknown"] as const;

/** Reads a plan, and holds its shape and its names to the scenario. Whether the plan is sound is for `verify` to say. */
export async function readPlan(path: string, scenario: Scenario, options: ReadPlanOptions = {}): Promise<PlanInput> {
  return planIn(await readDocument(path, new Findings()), scenario, options);
}

/** Reads only the filters that run, and the overloads that their plan admits. */
export async function readFilters(path: string, scenario: Scenario): Promise<PlanInput> {
  return checked(await readDocument(path, new Findings()), (plan) => ({
    ...planOf(plan, scenario, { placementsOnly: true }),
    overloads: readOverloads(plan.at("overloads"), planNames(scenario)),
  }));
}

export function planIn(document: Value, scenario: Scenario, options: ReadPlanOptions = {}): PlanInput {
  return checked(document, (plan) => planOf(plan, scenario, options));
}

/** Reads whatever `plan` or `frontier` saved. */
export function resultIn(document: Value, scenario: Scenario): PlanInput | Infeasible | Unknown | Frontier {
  return checked(document, (result) => {
    if (!result.at("points").absent) return frontierOf(result, scenario);
    const status = result.at("status").data;
    if (status !== "infeasible" && status !== "unknown") return planOf(result, scenario, {});
    return noPlanOf(result, status, scenario);
  });
}

/** Reads a result of `plan` that is already plain data, and must be whole. */
export function parseResult(data: unknown, scenario: Scenario): PlanResult {
  return checked(new Value(data, {}, new Findings()), (result) => {
    for (const key of ["model", "goal", "stats"]) result.need(key, 'the result as "scrubplan plan" wrote it');
    const status = result.at("status").data;
    return status === "infeasible" || status === "unknown"
      ? noPlanOf(result, status, scenario)
      : wholePlanOf(result, "plan", scenario);
  });
}

function noPlanOf(result: Value, status: "infeasible" | "unknown", scenario: Scenario): Infeasible | Unknown {
  const { carried, names } = inputOf(result, scenario);
  const header = { ...headerOf(result), ...defined(carried) };
  if (status === "infeasible")
    return { ...header, status, reason: readReason(result.need("reason", "why no plan exists"), names) };
  return defined({
    ...header,
    status,
    bound: figure(result.at("bound")) ?? 0,
    leastLeak: figure(result.at("leastLeak")),
  });
}

function wholePlanOf(plan: Value, command: string, scenario: Scenario): Plan {
  for (const key of ["status", "cost", "leak", "objective", "bound", "gap", "quotas"])
    plan.need(key, `the file as "scrubplan ${command}" wrote it`);
  const { stats, ...header } = headerOf(plan);
  const body = planOf(plan, scenario, {});
  return { ...header, ...body, stats } as Plan;
}

function checked<T>(document: Value, read: (document: Value) => T): T {
  checkVersion(document);
  const result = document.isMap() ? read(document) : undefined;
  document.findings.throwIfFaulty();
  return result as T;
}

function headerOf(result: Value): Pick<Plan, "version" | "model" | "goal" | "stats"> {
  return {
    version: 1,
    model: result.at("model").oneOf(MODELS) ?? "full",
    goal: readGoal(result.at("goal")) ?? { kind: "max-leak", value: 0 },
    stats: readStats(result.at("stats")) ?? { seconds: 0 },
  };
}

/** A result's names are those of the attacks that it carries, if it does. */
function inputOf(result: Value, scenario: Scenario): { carried: EveryField<CarriedInput>; names: PlanNames } {
  const carried = readCarriedInput(result, scenario);
  return { carried, names: planNames(scenarioFor(scenario, carried)) };
}

function planOf(plan: Value, scenario: Scenario, { placementsOnly }: ReadPlanOptions): PlanInput {
  const status = plan.at("status").oneOf(STATUSES);
  if (status === "infeasible" || status === "unknown") {
    return {
      placements: plan.at("status").fault(`a result that is "${status}" holds no plan. Give one that does.`) ?? [],
    };
  }
  if (!plan.at("points").absent)
    plan.fault("is a frontier, which holds many plans. Save one of its points as a file, and give that.");
  else if (!plan.at("network").absent && plan.at("placements").absent)
    plan.fault("is a scenario, not a plan. Give the scenario first, and then the plan.");
  else plan.need("placements", "a list of { node, filter, count }");
  if (placementsOnly) return { placements: readPlacements(plan.at("placements"), planNames(scenario)) ?? [] };
  const { carried, names } = inputOf(plan, scenario);
  const placements = readPlacements(plan.at("placements"), names) ?? [];
  const { model, quotas, cases } = readAllocation(plan, names);
  return defined<EveryField<Plan>>({
    version: plan.at("version").absent ? undefined : (1 as const),
    model,
    goal: readGoal(plan.at("goal")),
    status,
    cost: figure(plan.at("cost")),
    leak: figure(plan.at("leak")),
    objective: figure(plan.at("objective")),
    bound: figure(plan.at("bound")),
    gap: figure(plan.at("gap")),
    costBound: figure(plan.at("costBound")),
    costGap: figure(plan.at("costGap")),
    placements,
    quotas,
    cases,
    bottlenecks: readBottlenecks(plan.at("bottlenecks"), names),
    overloads: readOverloads(plan.at("overloads"), names),
    certificates: readCertificates(plan.at("certificates")),
    added: readPlacements(plan.at("added"), names),
    idle: readPlacements(plan.at("idle"), names),
    stats: readStats(plan.at("stats")),
    ...carried,
  }) as PlanInput;
}

function frontierOf(frontier: Value, scenario: Scenario): Frontier {
  const model =
    frontier.need("model", "the model of its plans").oneOf(["node-arc", "pooled", "arc-path"] as const) ?? "node-arc";
  const points = Array.from(frontier.at("points").items(), (point) => {
    const plan = wholePlanOf(point, "frontier", scenario);
    return point.at("model").absent ? { ...plan, model } : plan;
  });
  if (Array.isArray(frontier.at("points").data) && points.length === 0)
    frontier.at("points").fault('is empty. Run "scrubplan frontier" again.');
  const { attacks: _, leftOutShare: __, threats, ...carried } = readCarriedInput(frontier, scenario);
  return defined({
    version: 1,
    model,
    points,
    complete: frontier.at("complete").flag(),
    bounds: readFrontierBounds(frontier.at("bounds")),
    stats: readStats(frontier.at("stats")) ?? { seconds: 0 },
    threats: threats === false ? threats : undefined,
    ...carried,
  } satisfies EveryField<Frontier>);
}
