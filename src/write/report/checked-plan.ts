import type { ThreatRoute } from "../../check/cases/protection.js";
import type { LeastFilteredRoute } from "../../check/routes.js";
import type { Model, PlanInput } from "../../domain/plan.js";
import type { AssessedCase, Assessment } from "../../domain/results/assessment.js";

/** A plan that has passed its check, and what the check found. */
export interface CheckedPlan {
  plan: PlanInput;
  /** The model in which the leak holds. */
  model: Model;
  cost: number;
  /** Σ penalty × overload, which the objective includes. */
  overloadPrice?: number;
  /** Proved: no routing leaks more. */
  leak: number;
  /** Whether the plan comes straight from the search, so that its bound is proved too. */
  solved: boolean;
  /** The leak that the plan states, where time ran out before it was proved or broken. */
  unconfirmedLeak?: number;
  /** For `full`. */
  routes?: LeastFilteredRoute[];
  /** For `full`, with threats or losses. */
  weakestRoutes?: ThreatRoute[];
  /** For the other models, unless time ran out before there was any. */
  assessment?: Assessment;
  /** For the other models, with threats or losses: every case, the worst first. */
  cases?: AssessedCase[];
}
