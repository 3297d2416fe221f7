// The default method. Every schedule here counts work, never time, so that one thread always takes the same steps.

import { siteAgainst } from "../../domain/instance.js";
import { KILOBIT } from "../../domain/tolerances.js";
import type { Allocation } from "../common/barriers/allocation.js";
import { quotasOfDeal } from "../common/barriers/deal.js";
import { dealsOnRunningFilters } from "../common/barriers/running-filters.js";
import { leastFilteringCost } from "../common/sites/prices.js";
import type { FullContext } from "./context.js";
import { firstPlan } from "./feasibility/first-plan.js";
import { Annealing, type RelaxationHint } from "./heuristics/annealing.js";
import { BranchAndPrice } from "./master/branch-and-price.js";
import { solveLazy } from "./mip/paper-methods.js";
import { FULL } from "./parameters.js";

export function solveAuto(context: FullContext): void {
  const { incumbent } = context;
  const few = context.instance.attacks.length <= FULL.auto.fewAttacks;
  const helping = incumbent.channel.thread > 0;
  if (helping && !few) {
    annealOnHints(context);
    return;
  }
  if (!helping) incumbent.prove(leastFilteringCost(context.instance));
  const start = firstPlan(context);
  if (!start) return;
  if (incumbent.cost > 0) tryRunningFilters(context, start);
  if (incumbent.best && !incumbent.isOver()) {
    const tree = new BranchAndPrice(context, start, few);
    try {
      (few ? searchForProof : searchForPlans)(context, tree);
    } finally {
      if (!helping) incumbent.count({ branchNodes: tree.branches });
      tree.dispose();
    }
  }
  // The solver's own branch and bound is slower, but settles what is too fine for the relaxation's tolerances.
  if (!helping && !incumbent.isOver()) solveLazy(context);
}

/** Offers a plan that adds nothing, if the filters that already run are enough. */
function tryRunningFilters(context: FullContext, near: Allocation): void {
  const { instance, incumbent, routes } = context;
  if (incumbent.job.existing.length === 0) return;
  const tolls = new Map<number[], Float64Array>();
  for (const attack of instance.attacks) {
    const toll =
      tolls.get(attack.usage) ??
      Float64Array.from(instance.sites, (_, node) => siteAgainst(instance, node, attack.usage).running);
    tolls.set(attack.usage, toll);
    if (routes.find(attack, toll).total < attack.rate - KILOBIT) return;
  }
  for (const deal of dealsOnRunningFilters(instance, context, near)) {
    if (deal.short.size === 0)
      incumbent.offer(new Map(), () => ({ quotas: quotasOfDeal(instance, instance.attacks, deal) }));
  }
}

/** Each thread has its own seed, so it finds other cuts and grows another tree. The first proof ends the search. */
function searchForProof(context: FullContext, tree: BranchAndPrice): void {
  const { incumbent } = context;
  const annealing = new Annealing(context);
  for (let round = 1; tree.solveRoot(); round++) {
    if (Number.isInteger(Math.log2(round))) annealing.improve(tree.hint(), (round * FULL.auto.movesPerStep) / 2);
    if (incumbent.isOver() || !tree.tightenRoot()) break;
  }
  for (let steps = 32; tree.branchFor(steps); steps *= 2) {
    annealing.improve(tree.hint(), (Math.min(steps, 1024) * FULL.auto.movesPerStep) / 8);
  }
}

function searchForPlans(context: FullContext, tree: BranchAndPrice): void {
  const { incumbent } = context;
  const annealing = new Annealing(context);
  for (let round = 0; round === 0 || tree.tightenRoot(); round++) {
    if (!tree.solveRoot()) return;
    const hint = tree.hint();
    incumbent.hint(hint);
    const isDue = round === 0 || (incumbent.channel.threads === 1 && Number.isInteger(Math.log2(round)));
    if (isDue) annealing.improve(hint, ((1 + round) * FULL.auto.movesPerStep) / 4);
  }
  for (let steps = 4; tree.branchFor(steps); steps = Math.min(2 * steps, 64)) {
    const hint = tree.hint();
    incumbent.hint(hint);
    // A helper may be called away, so this thread never leaves all of the annealing to others.
    annealing.improve(
      hint,
      steps * FULL.auto.movesPerStep * FULL.auto.annealing[incumbent.channel.threads > 1 ? "helped" : "alone"],
    );
  }
}

function annealOnHints(context: FullContext): void {
  const { incumbent } = context;
  const annealing = new Annealing(context);
  let hint: RelaxationHint | undefined;
  for (let moves = FULL.auto.movesPerStep; !incumbent.isOver(); ) {
    hint = (incumbent.takeHints().at(-1) as RelaxationHint | undefined) ?? hint;
    if (hint) {
      annealing.improve(hint, moves);
      moves = Math.min(1.5 * moves, 16 * FULL.auto.movesPerStep);
    } else incumbent.channel.wait?.();
  }
}
