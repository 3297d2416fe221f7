// The default method. Every schedule here counts work, never time, so that one thread always takes the same steps.
import { equip, quotasOf } from "./allocation.js";
import type { Workshop } from "./context.js";
import { anyAllocation } from "./feasibility.js";
import { Improver, type Lead } from "./heuristics/annealing.js";
import { Bounding } from "./master/branch-and-price.js";
import { solveLazy } from "./mip/paper-methods.js";

/** Up to this many attacks, linear programs are cheap and a proof is within reach. Beyond it, annealing finds the plans. */
const FEW_ATTACKS = 32;
/** One step of the relaxation takes about as long as this many annealing moves for each attack. */
const MOVES_PER_STEP = 1000;

export function solveAuto(shop: Workshop): void {
  const { board } = shop;
  const few = shop.threats.length <= FEW_ATTACKS;
  const helping = board.channel.lane > 0;
  if (helping && !few) {
    annealOnHints(shop);
    return;
  }
  const start = anyAllocation(shop);
  if (!start) return;
  board.offer(equip(quotasOf(start), shop.menus));
  if (board.quotas && !board.isOver()) {
    const bounding = new Bounding(shop, start, few);
    try {
      (few ? searchForProof : searchForPlans)(shop, bounding);
    } finally {
      if (!helping) board.count({ branchNodes: bounding.branches });
      bounding.dispose();
    }
  }
  // The solver's own branch and bound is slower, but settles what is too fine for the relaxation's tolerances.
  if (!helping && !board.isOver()) solveLazy(shop);
}

/** Each lane draws other cuts, and so grows another tree. The luckiest ends the search. */
function searchForProof(shop: Workshop, bounding: Bounding): void {
  const { board } = shop;
  const improver = new Improver(shop, { movesPerScout: 200 });
  for (let round = 1; bounding.solveRoot(); round++) {
    if (Number.isInteger(Math.log2(round))) improver.improve(bounding.lead(), (round * MOVES_PER_STEP) / 2);
    if (board.isOver() || !bounding.tightenRoot()) break;
  }
  for (let steps = 32, before = board.bound; bounding.branchFor(steps); steps *= 2) {
    improver.improve(bounding.lead(), (Math.min(steps, 1024) * MOVES_PER_STEP) / 8);
    if (board.bound === before) bounding.restart();
    before = board.bound;
  }
}

function searchForPlans(shop: Workshop, bounding: Bounding): void {
  const { board } = shop;
  const improver = new Improver(shop);
  for (let round = 0; round === 0 || bounding.tightenRoot(); round++) {
    if (!bounding.solveRoot()) return;
    const lead = bounding.lead();
    board.hint(lead);
    const isDue = round === 0 || (board.channel.lanes === 1 && Number.isInteger(Math.log2(round)));
    if (isDue) improver.improve(lead, ((1 + round) * MOVES_PER_STEP) / 4);
  }
  const lead = bounding.lead();
  for (let steps = 4; bounding.branchFor(steps); steps = Math.min(2 * steps, 64)) {
    improver.improve({ ...lead, pool: bounding.lead().pool }, 2 * steps * MOVES_PER_STEP);
  }
}

function annealOnHints(shop: Workshop): void {
  const { board } = shop;
  const improver = new Improver(shop);
  let lead: Lead | undefined;
  for (let moves = MOVES_PER_STEP; !board.isOver(); ) {
    lead = (board.takeHints().at(-1) as Lead | undefined) ?? lead;
    if (lead) {
      improver.improve(lead, moves);
      moves = Math.min(1.5 * moves, 16 * MOVES_PER_STEP);
    } else board.channel.wait?.();
  }
}
