// A plan's leak is that of its worst case, so only the cases that could be the worst need the exact attacker.
import {
  type AttackOptions,
  type LeakCertificate,
  leakOfPathFlows,
  type PathFlow,
  type ProvedCase,
  type WorstCase,
} from "../../../domain/routing.js";
import type { Candidate } from "../../../domain/search.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import { PARAMETERS } from "../parameters.js";
import type { Case } from "./case.js";
import { leakOfTrial, type Trial } from "./trials.js";

export type Certifier = (trial: Trial) => LeakCertificate;

export interface ProofOptions extends Pick<AttackOptions, "seconds" | "enough" | "least"> {
  known?(trial: Trial): PathFlow[];
}

/** The routing that leaks most, of those that the attacker found, and its case. `leak` is the proved bound on all cases. */
export type WorstTrial = WorstCase & { of: Case };

/** What a candidate carries: the leak of the worst case, and the proof of each. */
export function promiseOf(trials: Trial[]): Pick<Candidate, "leak" | "proofs"> {
  return {
    leak: trials.reduce((most, trial) => Math.max(most, leakOfTrial(trial)), 0),
    proofs: trials.flatMap(({ of, lost, proof }) => (proof ? [{ ...proof, threat: of.network.threatId, lost }] : [])),
  };
}

/** Bounds each case's leak by shortest paths. */
export function certify(trials: Trial[], certifier: Certifier): Trial[] {
  for (const trial of trials) {
    trial.proof = trial.of.threat.prove(trial.quotas, { seconds: 0, certificate: certifier(trial) }).proof;
  }
  return trials;
}

/** Lowers the cases' bounds, the highest first, until one is exact and no other is above it. */
export function proveWorst(trials: Trial[], { known, ...options }: ProofOptions, onBound: () => void): WorstTrial {
  const end = performance.now() + 1000 * options.seconds;
  const isAlone = trials.length === 1;
  for (const trial of isAlone ? [] : trials) {
    trial.proof ??= trial.of.threat.prove(trial.quotas, { seconds: 0 }).proof;
  }
  let worst: Omit<WorstTrial, "leak"> = { of: trials[0].of, reached: 0, pathFlows: [] };
  /** The plan's leak will not be proved lower. */
  let floor = 0;
  for (const trial of trials.toSorted((a, b) => leakOfTrial(b) - leakOfTrial(a))) {
    const left = (end - performance.now()) / 1000;
    if (leakOfTrial(trial) <= floor || (!isAlone && left <= 0)) break;
    const routing = known?.(trial);
    if (!routing || leakOfPathFlows(routing) < leakOfTrial(trial) - LOAD_SLACK) {
      const lower = ({ proof }: ProvedCase): void => {
        // On a tie the earlier proof stays, since it may hold a certificate.
        if (proof.leak < leakOfTrial(trial)) trial.proof = proof;
        if (isAlone) onBound();
      };
      const seconds = isAlone ? options.seconds : PARAMETERS.schedule.trialTime * left;
      const own = { ...options, seconds, known: routing, harmless: floor, onProgress: lower };
      const found = trial.of.threat.prove(trial.quotas, own);
      lower(found);
      if (found.reached > worst.reached) worst = { ...found, of: trial.of };
      if (found.reached > (options.enough ?? Infinity)) break;
    }
    floor = Math.max(floor, leakOfTrial(trial));
  }
  if (!isAlone) onBound();
  return { ...worst, leak: promiseOf(trials).leak };
}
