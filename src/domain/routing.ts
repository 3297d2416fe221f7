import type { PlanCase, Quota } from "./plan.js";
import type { Attack } from "./scenario.js";

/** What the attacker sends of one attack on one path. Attacks and nodes are indexes. */
export interface PathFlow {
  attack: number;
  /** From the source. It ends at the target, or where a filter uses the traffic up. */
  nodes: number[];
  sent: number;
  /** What is left after the filters at each node. */
  left: number[];
}

export interface WorstCase {
  /** Proved: no routing leaks more. */
  leak: number;
  /** What `pathFlows` leak. */
  reached: number;
  pathFlows: PathFlow[];
}

/** Traffic that starts at `node`, and the part of its commodity's quotas that is dealt to it, by node. */
export interface DealtStream {
  /** Absent for the attacks that enter at `node`. Otherwise a full link from here, or `node` itself for its forwarding. */
  from?: number;
  node: number;
  quotas: Map<number, number>;
}

/** For each commodity, in the order of their first attacks: which links to take as full, and how to deal its quotas. */
export type LeakCertificate = DealtStream[][];

/** A bound that the checker's attacker proved, with what it holds for. A search only passes it on. */
export interface LeakProof {
  attacks: Attack[];
  quotas: Quota[];
  leak: number;
  /** Set where shortest paths proved it, with no solver. */
  certificate?: LeakCertificate;
}

/** The proof for one case of a plan. */
export type CaseProof = LeakProof & Pick<PlanCase, "threat" | "lost">;

export interface ProvedCase extends WorstCase {
  proof: LeakProof;
}

export interface AttackOptions {
  seconds: number;
  /** Asks only for the bound that shortest paths prove from this. A wrong one can weaken the bound, but not falsify it. */
  certificate?: LeakCertificate;
  /** A routing that is known already. It never lowers the bound. */
  known?: PathFlow[];
  /** Some routing is known to leak this much, so no lower leak is sought. */
  least?: number;
  /** Give up proving once a routing leaks more than this. */
  enough?: number;
  /** Stop once no routing can leak more than this. */
  harmless?: number;
  /** Called with each better bound or routing on the way. */
  onProgress?(sofar: WorstCase): void;
}

export interface ProverOptions extends AttackOptions {
  onProgress?(sofar: ProvedCase): void;
}

/** The exact attacker, as a search sees it. */
export type LeakProver = (quotas: Quota[], options: ProverOptions) => ProvedCase;

export function leakOfPathFlows(pathFlows: PathFlow[]): number {
  return pathFlows.reduce((sum, { left }) => sum + left[left.length - 1], 0);
}

/** Rates are given to 1 bit/s, which hides the solver's noise and is far finer than quotas hold. */
export function toBits(rate: number): number {
  return Math.max(0, Math.round(rate * 1e6) / 1e6);
}

/** A power of two that brings `largest` near 1,000, where the solver's tolerances suit it. Dividing by it is exact. */
export function unitFor(largest: number): number {
  return largest > 0 ? 2 ** (Math.ceil(Math.log2(largest)) - 10) : 1;
}
