// The words of the verdict. Each says only what is proved, and gives a file's own claims as the file's.

import type { Frontier } from "../../domain/assessment.js";
import type { CarriedInput } from "../../domain/carried-input.js";
import { formatNumber, listed, plural } from "../../domain/format.js";
import type { Infeasible, Unknown } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import { KILOBIT, OPTIMAL_GAP } from "../../domain/tolerances.js";
import { CUT_SHORT, exposureCaveat, leftOutCaveat } from "../caveats.js";
import { printable } from "../terminal-text.js";
import { boundOf } from "./bounds.js";
import type { CheckedPlan } from "./checked-plan.js";
import type { SiteData, Statement } from "./data.js";
import { sum } from "./path-flows.js";
import { shortRate } from "./short-rate.js";

type Figure = Statement["figures"][number];

function totalRate({ attacks }: Scenario): number {
  return sum(attacks, ({ rate }) => rate);
}

function attackFigure(scenario: Scenario): Figure {
  const targets = new Set(scenario.attacks.map(({ target }) => target));
  const detail = `${plural(scenario.attacks.length, "attack")} on ${plural(targets.size, "target")}`;
  return { name: "Attack traffic", value: shortRate(totalRate(scenario)), detail };
}

function inputCaveats({ warnings = [] }: Scenario, { leftOutShare }: CarriedInput): string[] {
  return [...leftOutCaveat(leftOutShare), ...warnings.map((warning) => `Warning: ${printable(warning)}`)];
}

export function planStatement(
  scenario: Scenario,
  checked: CheckedPlan,
  sites: SiteData[],
  exposedLinks: number,
): Statement {
  const { plan, model, cost, leak, solved } = checked;
  const count = sum(sites, (site) => site.count);
  const added = sum(sites, (site) => site.added?.count ?? 0);
  const bound = boundOf(checked);
  const [attacks, total] = [scenario.attacks.length, totalRate(scenario)];

  const price = `${plan.added ? "an added" : "a"} cost of ${formatNumber(cost)}`;
  const all =
    attacks === 1 ? "the attack is" : attacks === 2 ? "both attacks are" : `all ${formatNumber(attacks)} attacks are`;
  let promise = `at most ${shortRate(leak)} of ${shortRate(total)} gets through, however the attack is routed`;
  if (leak === 0)
    promise =
      model === "full"
        ? `${all} stopped on every route, with no leak`
        : "nothing gets through, however the attack is routed";
  const proof = solved && bound?.clause ? `, and ${bound.clause}` : "";
  const doubts = inputCaveats(scenario, plan);
  const caveats = [
    ...doubts,
    ...(exposedLinks > 0 ? [`${exposureCaveat(exposedLinks)} See the table below the map.`] : []),
  ];
  const reservations = [
    ...(plan.leftOutShare ? ["some traffic left out"] : doubts.length > 0 ? ["input in doubt"] : []),
    ...(exposedLinks > 0 ? [`${plural(exposedLinks, "link")} at risk`] : []),
  ];
  const status = attacks === 0 ? "No attack" : statusOf(checked, count, total, reservations.length > 0);

  const figures: Figure[] = [
    {
      name: plan.added ? "Added cost" : "Cost",
      value: formatNumber(cost),
      detail:
        [goalDetail(checked), bound?.ofCost && `${solved ? "proved" : "stated to be"} ${bound.ofCost}`]
          .filter(Boolean)
          .join("; ") || undefined,
    },
    {
      name: "Worst-case leak",
      value: leak > 0 ? `≤ ${shortRate(leak)}` : "None",
      detail: model === "full" ? "on every route" : `in the ${model} model`,
    },
    { name: "Filters", value: formatNumber(count), detail: `at ${plural(sites.length, "site")}` },
    attackFigure(scenario),
  ];
  if (plan.added) {
    const idle = plan.idle ? `, ${formatNumber(sum(sites, (site) => site.idle?.count ?? 0))} now idle` : "";
    figures.splice(3, 0, {
      name: "To start",
      value: formatNumber(added),
      detail: `${formatNumber(count - added)} already running${idle}`,
    });
  }
  return {
    tone: leak > 0 || caveats.length > 0 ? "caution" : "good",
    status: [status, ...reservations].join(" · "),
    sentence:
      attacks > 0 ? `For ${price}, ${promise}${proof}.` : `There is no attack to stop, and the plan has ${price}.`,
    notes: [
      ...checkNotes(checked),
      ...(plan.attacks ? ["The attacks are those that the plan carries, not the scenario's."] : []),
      ...unreachableNotes(checked),
      bound?.note ?? "Nothing is claimed about whether a better plan exists.",
    ],
    caveats,
    figures,
  };
}

function statusOf({ leak, assessment }: CheckedPlan, filters: number, total: number, reserved: boolean): string {
  if (leak === 0) return reserved ? "Listed attacks stopped" : "Fully protected";
  if (filters > 0 && leak < total) return "Partly protected";
  return filters === 0 || assessment?.status === "optimal" ? "Not protected" : "No protection proved in time";
}

function goalDetail({ plan: { goal } }: CheckedPlan): string | undefined {
  if (goal?.kind === "budget") return `of a budget of ${formatNumber(goal.value)}`;
  return goal?.kind === "penalty" ? `against ${formatNumber(goal.value)} for each Mbps leaked` : undefined;
}

/** A link that the scenario lacks would otherwise pass for protection. */
function unreachableNotes({ routes = [] }: CheckedPlan): string[] {
  const ids = routes.filter(({ route }) => route.length === 0).map(({ attack }) => printable(attack));
  if (ids.length === 0) return [];
  return [`No filter is needed against ${listed(ids)}, only because the scenario's links give no route to the target.`];
}

function checkNotes({ plan, model, leak, assessment, unconfirmedLeak }: CheckedPlan): string[] {
  if (model === "full") return ["Checked: the filters fit their sites, and no route has too little filtering."];
  const notes = ["Checked: the filters fit their sites, and no routing within the network's limits leaks more."];
  if (!plan.quotas)
    notes.push("The plan has no quotas, so each site is split among the targets by their attack rates.");
  if (unconfirmedLeak !== undefined) {
    notes.push(
      `The plan file states a leak of at most ${shortRate(unconfirmedLeak)}, but time ran out before that was confirmed.`,
    );
  }
  if (!assessment) notes.push("Time ran out before a routing was found to show.");
  else if (assessment.reached < leak * (1 - OPTIMAL_GAP) - 10 * KILOBIT) {
    notes.push(
      `The worst routing ${assessment.status === "optimal" ? "" : "found in time "}leaks ${shortRate(assessment.reached)}.`,
    );
  }
  if (model === "arc-path") {
    notes.push(
      "The guarantee needs filters that tell routes apart: deployed with one limit for each target, the plan can leak more.",
    );
  }
  return notes;
}

export function noPlanStatement(scenario: Scenario, result: Infeasible | Unknown, solved: boolean): Statement {
  const { leastLeak } = result.status === "unknown" ? result : result.reason;
  const [figures, caveats] = [[attackFigure(scenario)], inputCaveats(scenario, result)];
  if (leastLeak !== undefined) figures.push({ name: "Least leak found", value: shortRate(leastLeak) });
  if (result.status === "unknown") {
    const sentence = "The search was stopped before it had a plan, or proof that there is none.";
    return {
      tone: "caution",
      status: "No answer yet",
      sentence,
      notes: ["Plan again with a higher --time-limit."],
      caveats,
      figures,
    };
  }
  const { goal, model, reason } = result;
  if (reason.attacks.length > 0) {
    const detail = listed(reason.attacks.map(printable), 4);
    figures.push({ name: "Attacks at fault", value: formatNumber(reason.attacks.length), detail });
  }
  const missing = reason.expansion ? sum(reason.expansion.sites, ({ capacity }) => capacity) : reason.shortfall;
  const where = reason.expansion && `at ${plural(reason.expansion.sites.length, "site")}`;
  if (missing !== undefined) figures.push({ name: "Filtering missing", value: shortRate(missing), detail: where });
  const aim =
    model !== "full" && goal?.kind === "max-leak"
      ? `holds the leak to ${shortRate(goal.value)}`
      : "stops every attack on every route";
  return {
    tone: "bad",
    status: "No plan",
    sentence: `${solved ? "It is proved" : "The plan file states"} that no placement of filters ${aim}.`,
    notes: [printable(reason.message), ...(solved ? [] : ["That was not proved again for this page."])],
    caveats,
    figures,
  };
}

/** `plans` are by rising cost. */
export function frontierStatement(scenario: Scenario, { complete }: Frontier, plans: CheckedPlan[]): Statement {
  const cutShort = complete === false;
  const [first, last] = [plans[0], plans[plans.length - 1]];
  const [from, to] = [first, last].map(({ cost }) => formatNumber(cost));
  const [most, least] = [first, last].map(({ leak }) => (leak > 0 ? shortRate(leak) : "nothing"));
  const spending = first.cost > 0 ? `Raising the cost from ${from} to ${to}` : `A cost of ${to}`;
  return {
    tone: last.leak > 0 || cutShort || scenario.warnings?.length ? "caution" : "good",
    status: `${plural(plans.length, "plan")} to choose from${cutShort ? " · search cut short" : ""}`,
    sentence:
      last.leak < first.leak
        ? `${spending} cuts the worst-case leak from ${most} to ${least}.`
        : `For a cost of ${from}, the worst-case leak is ${most}.`,
    notes: [`Each leak is a guarantee in the ${last.model} model. Choose a point to open its plan below.`],
    caveats: cutShort ? [CUT_SHORT] : [],
    figures: [],
  };
}
