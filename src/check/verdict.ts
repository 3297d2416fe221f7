import type { Model } from "../domain/plan.js";
import type { AssessedCase, Judgement } from "../domain/results/assessment.js";
import type { LinkLoad } from "./cases/link-loads.js";
import type { ThreatRoute } from "./cases/protection.js";
import type { LeastFilteredRoute } from "./routes.js";

export interface Verdict {
  valid: boolean;
  model: Model;
  faults: string[];
  judged: Judgement;
  cost: number;
  /** No routing leaks more, in any case. Absent where the plan was too faulty to work it out. */
  leak?: number;
  /** For `full`: the least-filtered route of each of the scenario's own attacks, with nothing lost. */
  routes: LeastFilteredRoute[];
  /** For `full` with threats or losses: the weakest route of the scenario's own attacks, and of each threat. */
  weakestRoutes?: ThreatRoute[];
  /** Where links are protected: those that may be offered more than they have to spare, whatever the plan states. */
  overloadedLinks?: LinkLoad[];
  /** For the other models: the case of each with the highest bound. It is only as tight as the promise needed. */
  worstCases?: AssessedCase[];
}
