// The shape of a plan that a caller built. Whether its names fit the scenario, and whether it is sound, is for the
// checks to say.

import { type CarriedInput, scenarioFor } from "../../domain/carried-input.js";
import { pooledAsPlanned } from "../../domain/packets.js";
import {
  MODELS,
  type Overload,
  type Placement,
  type Plan,
  type PlanCase,
  type PlanInput,
  type PlanResult,
  type Quota,
  type Reason,
} from "../../domain/plan.js";
import type { Frontier } from "../../domain/results/assessment.js";
import { PROTECTIONS, ROUTINGS, type Scenario } from "../../domain/scenario.js";
import { checkResolvedAttacks, checkResolvedThreats } from "../../read/resolved-scenario.js";
import type { Value } from "../../read/value.js";
import { AMOUNT } from "./options.js";
import { checkArgument, checkScenario } from "./scenario.js";

type Check = (value: Value) => void;

const is =
  (wanted: string, holds: (data: unknown) => boolean): Check =>
  (value) => {
    if (value.data === undefined) value.fault(`is missing. Give ${wanted}.`);
    else if (!holds(value.data)) value.fault(`${value.shown} is not ${wanted}. Give it as that.`);
  };
const optional =
  (check: Check): Check =>
  (value) => {
    if (value.data !== undefined) check(value);
  };
const listOf =
  (check: Check): Check =>
  (value) => {
    if (Array.isArray(value.data)) for (const item of value.items()) check(item);
    else is("a list", () => false)(value);
  };
const mapOf = (fields: Record<string, Check>): Check => {
  const entries = Object.entries(fields);
  return (value) => {
    if (value.isMap()) for (const [key, check] of entries) check(value.at(key));
  };
};
const among = (...choices: unknown[]): Check => is(`one of ${choices.join(", ")}`, (data) => choices.includes(data));

const text = is("text", (data) => typeof data === "string");
const number = is("a number", Number.isFinite);
const flag = among(true, false);
const figure = optional(number);
const rate = is("a number of Mbps", Number.isFinite);
const placements = listOf(mapOf({ node: text, filter: text, count: number } satisfies Record<keyof Placement, Check>));
const quota = mapOf({
  node: text,
  attack: optional(text),
  target: optional(text),
  vector: optional(text),
  route: optional(listOf(text)),
  filter: optional(text),
  rate,
} satisfies Record<keyof Quota, Check>);
const planCase = mapOf({ threat: optional(text), lost: optional(listOf(text)), quotas: listOf(quota) } satisfies Record<
  keyof PlanCase,
  Check
>);
const bottleneck = mapOf({
  node: text,
  filter: text,
  limit: among("bits", "packets", "both"),
  bits: number,
  packets: number,
});
const overloads = listOf(mapOf({ from: text, to: text, rate }));
const stream = mapOf({ attack: text, from: optional(text), node: text, quotas: listOf(mapOf({ node: text, rate })) });
const certificate = mapOf({ threat: optional(text), lost: optional(listOf(text)), streams: listOf(stream) });
const goal: Check = (value) => {
  const kind = among("penalty", "budget", "max-leak", "least-leak");
  mapOf({ kind, value: value.at("kind").data === "least-leak" ? () => {} : number })(value);
};

function headerFields(scenario: Scenario) {
  return {
    version: optional(among(1)),
    model: optional(among(...MODELS)),
    goal: optional(goal),
    stats: optional(mapOf({ seconds: figure })),
    attacks: optional((value) => checkResolvedAttacks(value, scenario)),
    warnings: optional(listOf(text)),
    threats: optional((value) => (value.data === false ? undefined : checkResolvedThreats(value, scenario))),
    survive: optional(among(0, 1)),
    routing: optional(among(...ROUTINGS)),
    failures: optional(among(0, 1)),
    protect: optional(among(...PROTECTIONS)),
    linkPenalty: optional(is("a number that is 0 or more", AMOUNT.holds)),
    leftOutShare: optional(is("a share from 0 to 1", (data) => typeof data === "number" && data >= 0 && data <= 1)),
  };
}

function planShape(scenario: Scenario): Check {
  const shape = mapOf({
    ...headerFields(scenario),
    status: optional(among("optimal", "feasible")),
    cost: figure,
    leak: optional(rate),
    objective: figure,
    bound: figure,
    gap: figure,
    costBound: figure,
    costGap: figure,
    placements,
    quotas: optional(listOf(quota)),
    cases: optional(listOf(planCase)),
    bottlenecks: optional(listOf(bottleneck)),
    overloads: optional(overloads),
    certificates: optional(listOf(certificate)),
    added: optional(placements),
    idle: optional(placements),
  } satisfies Record<keyof Plan, Check>);
  return (value) => {
    if (!refusedAsNoPlan(value)) shape(value);
  };
}

function refusedAsNoPlan(value: Value): boolean {
  const status = value.at("status").data;
  if (status === "infeasible" || status === "unknown") {
    value.fault(`a result that is "${status}" holds no plan. Give one that does.`);
  } else if (!value.at("points").absent && value.at("placements").absent) {
    value.fault("is a frontier, which holds many plans. Give one of its points.");
  } else return false;
  return true;
}

/**
 * Refuses a scenario or a plan that is not well formed, in linear time. The caller's own fields are passed over.
 * Gives the scenario to judge the plan by, which has the attacks that the plan carries.
 */
export function checkPlan(scenario: Scenario, plan: PlanInput): Scenario {
  const checked = checkScenario(scenario);
  checkArgument("plan", plan, planShape(checked));
  return pooledAsPlanned(scenarioFor(checked, plan), plan.quotas ?? []);
}

/** The filters of a plan that is given as `existing`. The rest of it may speak of attacks that are over. */
export function checkExisting(existing: PlanInput | undefined): Placement[] {
  return existing === undefined ? [] : checkPlacements("existing", existing);
}

/** Refuses a plan whose placements are not well formed, and passes over the rest of it. */
export function checkPlacements(name: string, plan: PlanInput): Placement[] {
  checkArgument(name, plan, (value) => {
    if (typeof value.data === "string") value.fault(`${value.shown} is not a plan. Read a file with readPlan first.`);
    else if (!refusedAsNoPlan(value)) mapOf({ placements })(value);
  });
  return plan.placements.map(({ node, filter, count }) => ({ node, filter, count }));
}

/** The same for its overloads. */
export function checkOverloads(plan: PlanInput): Overload[] {
  checkArgument("plan", plan, mapOf({ overloads: optional(overloads) }));
  return (plan.overloads ?? []).map(({ from, to, rate }) => ({ from, to, rate }));
}

/** Gives the scenario with the attacks of a flow export, if there is one. */
export function checkFlows(scenario: Scenario, flows: CarriedInput | undefined): Scenario {
  if (flows === undefined) return scenario;
  const { warnings, leftOutShare } = headerFields(scenario);
  checkArgument("flows", flows, (value) => {
    if (typeof value.data === "string") value.fault(`${value.shown} is not read here. Give what readAttacks returns.`);
    else mapOf({ attacks: (list) => checkResolvedAttacks(list, scenario), warnings, leftOutShare })(value);
  });
  return scenarioFor(scenario, { attacks: flows.attacks, warnings: flows.warnings });
}

/** Like `checkPlan`, for anything that `plan` or `frontier` gives. */
export function checkResult(scenario: Scenario, result: PlanInput | PlanResult | Frontier): Scenario {
  const checked = checkScenario(scenario);
  const [header, plan] = [headerFields(checked), planShape(checked)];
  const texts = listOf(text);
  const resources: Check = (value) => {
    if (value.isMap()) for (const [, amount] of value.entries()) number(amount);
  };
  const site = mapOf({ node: text, capacity: rate, filter: text, count: number, resources });
  const reason = mapOf({
    attacks: texts,
    nodes: texts,
    message: text,
    route: optional(texts),
    links: optional(listOf(mapOf({ from: text, to: text }))),
    upgrades: optional(listOf(mapOf({ from: text, to: text, bandwidth: rate, before: texts }))),
    shortfall: figure,
    threat: optional(text),
    lost: optional(texts),
    coverable: figure,
    limit: optional(among("bits", "packets", "vector")),
    expansion: optional(mapOf({ least: flag, sites: listOf(site) })),
    leastLeak: figure,
    minimal: optional(flag),
  } satisfies Record<keyof Reason, Check>);
  const bounds = optional(listOf(mapOf({ cost: figure, leak: rate })));
  const frontier = mapOf({ ...header, points: listOf(plan), complete: optional(flag), bounds });
  checkArgument("result", result, (value) => {
    const status = value.at("status").data;
    if (status === "infeasible") mapOf({ ...header, reason })(value);
    else if (status === "unknown") mapOf({ ...header, bound: figure, leastLeak: figure })(value);
    else if (!value.at("placements").absent) plan(value);
    else if ((value.at("points").data as unknown[])?.length > 0) frontier(value);
    else value.fault("there is nothing to report. Give a plan with placements, or what plan or frontier returned.");
  });
  const { placements, points = [] } = result as Partial<PlanInput & Pick<Frontier, "points">>;
  const plans: Pick<PlanInput, "quotas">[] = placements || "status" in result ? [result as PlanInput] : points;
  return pooledAsPlanned(
    scenarioFor(checked, result),
    plans.flatMap(({ quotas = [] }) => quotas),
  );
}
