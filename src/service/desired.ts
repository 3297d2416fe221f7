import type { Placement } from "../domain/plan.js";
import type { PacketMix } from "../domain/scenario.js";

/** What a detector says of an attack. */
export interface Report extends PacketMix {
  target: string;
  /** Absent means all of the target's prefixes. */
  addresses?: string[];
  /** Absent means any border. */
  sources?: string[];
  rate: number;
  ttl?: number;
}

/** Never changed in place. Times are in milliseconds since 1970. */
export interface Alert extends Report {
  id: string;
  /** Who raised it. */
  by: string;
  approved: boolean;
  raisedAt: number;
  /** It lives on past this time while its traffic is still seen. */
  endsAt: number;
  /** Set once it has been ended, and is only held down. */
  ending?: true;
  /** What flows and the sites' counters have shown, where that differs from the report. */
  measured?: { rate: number; sources?: string[] };
}

/** What people and detectors have asked for. */
export interface Desired {
  /** Counts the changes. */
  revision: number;
  alerts: Map<string, Alert>;
  /** Filters that were started beyond the plan's. */
  added: Placement[];
  blackholes: string[];
}

/** A copy of the desired state, to be changed. */
export interface Draft extends Desired {
  now: number;
  log(by: string, event: string, message: string): void;
}
