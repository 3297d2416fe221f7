import { hasCases, threatsOf } from "../../../domain/cases.js";
import type { Scenario } from "../../../domain/scenario.js";
import { formatNumber, listed, plural } from "../../../domain/text/format.js";
import { KILOBIT, OPTIMAL_GAP } from "../../../domain/tolerances.js";
import { everyRoute, exposureCaveat, igpCaveat, scopeCaveats, verdictClause } from "../../caveats.js";
import { stepsAfterLoss } from "../../coverage.js";
import { printable } from "../../terminal-text.js";
import type { CheckedPlan } from "../checked-plan.js";
import type { SiteData, Statement } from "../data.js";
import { sum } from "../path-flows.js";
import { shortRate } from "../short-rate.js";
import { boundOf } from "./bounds.js";
import { coverageNotes, lossClause, whatIsStopped } from "./coverage.js";
import { attackFigure, type Figure, inputCaveats, largestRate } from "./input.js";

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
  const isAttacked = threatsOf(scenario).length > 0;

  const price = `${plan.added ? "an added" : "a"} cost of ${formatNumber(cost)}`;
  const clause = verdictClause(scenario, plan, exposedLinks);
  const proved = solved ? bound?.clause : undefined;
  const proof = !proved ? "" : clause ? `. ${proved[0].toUpperCase()}${proved.slice(1)}` : `, and ${proved}`;
  const doubts = inputCaveats(scenario, plan);
  const caveats = [
    ...scopeCaveats(plan),
    ...doubts,
    ...(exposedLinks > 0 ? [`${exposureCaveat(exposedLinks)} See the table below the map.`] : []),
  ];
  const reservations = [
    ...(plan.threats === false ? ["threats not covered"] : []),
    ...(plan.survive === 0 ? ["losses not covered"] : []),
    ...(plan.leftOutShare ? ["some traffic left out"] : doubts.length > 0 ? ["input in doubt"] : []),
    ...(exposedLinks > 0 ? [`${plural(exposedLinks, "link")} at risk`] : []),
  ];
  const status = isAttacked ? statusOf(scenario, checked, count, reservations.length > 0) : "No attack";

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
      detail: model === "full" ? `on ${everyRoute(scenario)}` : `in the ${model} model`,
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
    sentence: isAttacked
      ? `For ${price}, ${promiseOf(scenario, checked, clause)}${proof}.`
      : `There is no attack to stop, and the plan has ${price}.`,
    notes: [
      ...coverageNotes(scenario),
      ...stepsAfterLoss(scenario, plan),
      ...igpCaveat(scenario),
      ...checkNotes(checked, hasCases(scenario)),
      ...(plan.attacks ? ["The attacks are those that the plan carries, not the scenario's."] : []),
      ...unreachableNotes(checked),
      bound?.note ?? "Nothing is claimed about whether a better plan exists.",
    ],
    caveats,
    figures,
  };
}

function promiseOf(scenario: Scenario, { model, leak }: CheckedPlan, clause: string): string {
  const ending = lossClause(scenario) + clause;
  if (model === "full")
    return `${whatIsStopped(scenario)} stopped on ${everyRoute(scenario)}${ending || ", with no leak"}`;
  const ofWhat = threatsOf(scenario).length > 1 ? "any one threat" : shortRate(largestRate(scenario));
  const through = leak > 0 ? `at most ${shortRate(leak)} of ${ofWhat}` : "nothing";
  return `${through} gets through, however the attack is routed${ending}`;
}

function statusOf(scenario: Scenario, { leak, assessment }: CheckedPlan, filters: number, reserved: boolean): string {
  if (leak === 0 && scenario.threats?.length) return "Listed threats stopped";
  if (leak === 0) return reserved ? "Listed attacks stopped" : "Fully protected";
  if (filters > 0 && leak < largestRate(scenario)) return "Partly protected";
  return filters === 0 || assessment?.status === "optimal" ? "Not protected" : "No protection proved in time";
}

function goalDetail({ plan: { goal }, overloadPrice }: CheckedPlan): string | undefined {
  if (overloadPrice) return `plus ${formatNumber(overloadPrice)} in penalties for overloads`;
  if (goal?.kind === "budget") return `of a budget of ${formatNumber(goal.value)}`;
  return goal?.kind === "penalty" ? `against ${formatNumber(goal.value)} for each Mbps leaked` : undefined;
}

/** A link that the scenario lacks would otherwise pass for protection. */
function unreachableNotes({ routes = [], weakestRoutes = [] }: CheckedPlan): string[] {
  const ids = [
    ...routes.filter(({ route }) => route.length === 0).map(({ attack }) => attack),
    ...weakestRoutes.flatMap(({ threat, route }) => (route.length === 0 && threat !== undefined ? [threat] : [])),
  ].map(printable);
  if (ids.length === 0) return [];
  return [`No filter is needed against ${listed(ids)}, only because the scenario's links give no route to the target.`];
}

function checkNotes({ plan, model, leak, assessment, unconfirmedLeak }: CheckedPlan, standing: boolean): string[] {
  const checked = `Checked${standing ? " in every case" : ""}: the filters fit their sites`;
  if (model === "full") return [`${checked}, and no route has too little filtering.`];
  const notes = [`${checked}, and no routing within the network's limits leaks more.`];
  if (!plan.quotas && !plan.cases)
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
