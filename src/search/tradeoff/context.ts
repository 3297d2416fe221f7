import type { Instance } from "../../domain/instance.js";
import type { TradeoffModel } from "../../domain/plan.js";
import type { LeakProver } from "../../domain/routing.js";
import type { Candidate } from "../../domain/search.js";
import type { Solver } from "../../solver/solver.js";
import { Archive } from "./archive.js";
import { Adversary } from "./attacker/response-pool.js";
import { Slots } from "./quota-index.js";
import { seededRandom } from "./random.js";
import { type Arena, arenaOf } from "./scaled-network.js";

/** What the searches for one scenario and model share, whatever their goals. */
export interface Workbench {
  arena: Arena;
  slots: Slots;
  adversary: Adversary;
  archive: Archive;
  solver: Solver;
  random(): number;
  /** For the present goal, which may be one of many. */
  secondsLeft(): number;
  /** A proof may take part of this, so that a short turn does not lose its plan. */
  secondsInAll(): number;
}

export interface Surroundings {
  solver: Solver;
  /** The exact attacker, which the search may use but shares no code with. */
  proverFor(instance: Instance): LeakProver;
  seed: number;
  secondsLeft(): number;
  onPlan(candidate: Candidate): void;
}

/** The archive starts with the plan that places nothing, so there is always a plan. */
export function openWorkbench(instance: Instance, model: TradeoffModel, around: Surroundings): Workbench {
  const arena = arenaOf(instance, model);
  const slots = new Slots(arena);
  const random = seededRandom(around.seed);
  const archive = new Archive(arena, slots, around.proverFor(instance), around.onPlan);
  archive.submit({ counts: new Map(), quotas: [] }, around.secondsLeft() / 2);
  return {
    arena,
    slots,
    adversary: new Adversary(arena, slots, random),
    archive,
    solver: around.solver,
    random,
    secondsLeft: around.secondsLeft,
    secondsInAll: around.secondsLeft,
  };
}
