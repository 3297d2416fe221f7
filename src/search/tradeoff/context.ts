import type { Instance } from "../../domain/instance.js";
import type { TradeoffModel } from "../../domain/plan.js";
import type { LeakProver } from "../../domain/routing.js";
import type { Candidate } from "../../domain/search.js";
import type { Solver } from "../../solver/solver.js";
import { Random } from "../common/random.js";
import { Archive } from "./archive.js";
import { ResponsePool } from "./attacker/response-pool.js";
import { QuotaIndex } from "./quota-index.js";
import { type ScaledNetwork, scaledNetworkOf } from "./scaled-network.js";

/** What the searches for one scenario and model share, whatever their goals. */
export interface TradeoffContext {
  network: ScaledNetwork;
  quotaIndex: QuotaIndex;
  responsePool: ResponsePool;
  archive: Archive;
  solver: Solver;
  random: Random;
  /** For the present goal, which may be one of many. */
  secondsLeft(): number;
  /** A proof may take part of this, so that a short turn does not lose its plan. */
  secondsInAll(): number;
}

export interface Environment {
  solver: Solver;
  /** The exact attacker, which the search may use but shares no code with. */
  proverFor(instance: Instance): LeakProver;
  seed: number;
  secondsLeft(): number;
  onPlan(candidate: Candidate): void;
}

/** The archive starts with the plan that places nothing, so there is always a plan. */
export function createContext(instance: Instance, model: TradeoffModel, environment: Environment): TradeoffContext {
  const network = scaledNetworkOf(instance, model);
  const quotaIndex = new QuotaIndex(network);
  const random = new Random(environment.seed);
  const archive = new Archive(network, quotaIndex, environment.proverFor(instance), environment.onPlan);
  archive.submit({ counts: new Map(), quotas: [] }, environment.secondsLeft() / 2);
  return {
    network,
    quotaIndex,
    responsePool: new ResponsePool(network, quotaIndex, random),
    archive,
    solver: environment.solver,
    random,
    secondsLeft: environment.secondsLeft,
    secondsInAll: environment.secondsLeft,
  };
}
