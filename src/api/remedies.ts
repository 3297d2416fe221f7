// The searches report facts. What a user can do about them, in the command's flags, is said here.
import { LimitError } from "../domain/errors.js";
import { formatNumber } from "../domain/format.js";
import type { Method, Reason } from "../domain/plan.js";

export function withRemedy(reason: Reason): Reason {
  if (reason.leastLeak === undefined) return reason;
  return { ...reason, message: `${reason.message} Raise --max-leak, or use --least-leak for that plan.` };
}

export function tooLarge(method: Method, of: "routes" | "coefficients", count: number): LimitError {
  const remedy = "Use --method lazy or auto, which reach the same optimum";
  return new LimitError(
    of === "routes"
      ? `The attacks have more than ${formatNumber(count)} routes, too many to list. ${remedy}, or raise --max-routes.`
      : `The ${method} model would have ${formatNumber(count)} coefficients, more than the solver can hold. ${remedy}.`,
  );
}
