import type { Reason } from "../plan.js";

/** How much some filters stop, on every route and after the worst loss that `survive` allows. */
export interface Headroom {
  version: 1;
  survive: 0 | 1;
  /** Set where the figures are for the IGP's routes only. */
  routing?: "igp";
  /** With `routing`: how many links or routers may be down. */
  failures?: 0 | 1;
  /** Set where the figures hold the links too, at the plan's overloads. */
  protect?: "links";
  /** The scenario's own attacks, if it has any, and then its threats. */
  threats: ThreatHeadroom[];
  /** The least safe first. */
  targets: TargetHeadroom[];
  stats: { seconds: number };
}

/** Where the filters give way first. */
export interface WeakSpot {
  /** The loss that hurts most. Empty where no loss makes it worse. */
  lost: string[];
  /** Node ids from a source to a target. For a target, and a threat with `sources`. */
  route?: string[];
  /** Where links are protected, and these overflow before any target is reached. There is then no `route`. */
  links?: { from: string; to: string }[];
  /** Where filters have `packets` or `stops`: what runs out. `vector` means that no filter there stops the traffic. */
  limit?: Reason["limit"];
}

export interface ThreatHeadroom extends WeakSpot {
  /** Absent for the scenario's own attacks. */
  id?: string;
  /**
   * `optimal`: no larger factor is stopped. `feasible`: that is not proved, as when time ran out. There is no factor where it
   * is `unlimited`, as none of it can reach a target, or `unknown`, as time ran out before there was any.
   */
  status: "optimal" | "feasible" | "unlimited" | "unknown";
  /** The threat's rate in all. */
  rate: number;
  /** This multiple of its rates is stopped. */
  factor?: number;
  /** For attacks that come together: just beyond the factor, these attacks no longer fit these `nodes`. */
  attacks?: string[];
  nodes?: string[];
}

/** The largest single attack that a target is safe against, from any source that a threat or an attack names. */
export interface TargetHeadroom extends WeakSpot {
  target: string;
  /** Absent where no source can reach the target. */
  rate?: number;
  /** The vector for which it holds. Absent where it holds for any. */
  vector?: string;
  /** In bytes. It holds for packets this large or larger. Absent where it holds for any. */
  packetSize?: number;
}
