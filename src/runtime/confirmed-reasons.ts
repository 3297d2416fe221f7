// Joins the searches for full protection to the check of "no plan exists", which they may not import.
import { confirmsNoPlan } from "../check/no-plan/confirm.js";
import type { Reason } from "../domain/plan.js";
import type { Channel, PlanEvent, PlanJob } from "../domain/search.js";
import type { Solver } from "../solver/solver.js";

type Search = (job: PlanJob, solver: Solver, channel: Channel<PlanEvent>) => void;

/** A reason may take this part of the time left while the search goes on, since a narrower one is easier to confirm. */
const EARLY_SHARE = 1 / 4;

/** The same search, but its reasons are held back until one is confirmed. Without that, the result is `unknown`. */
export function withConfirmedReasons(search: Search): Search {
  return (job, solver, channel) => {
    let confirmed = false;
    let held: Reason | undefined;
    const offer = (reason: Reason, share: number): void => {
      confirmed ||= confirmsNoPlan(job, reason, solver, share * channel.secondsLeft());
      held = confirmed ? undefined : reason;
      if (confirmed) channel.send({ type: "infeasible", reason });
    };
    const send = (event: PlanEvent): void =>
      event.type === "infeasible" ? offer(event.reason, EARLY_SHARE) : channel.send(event);
    search(job, solver, { ...channel, send });
    if (held) offer(held, 1);
  };
}
