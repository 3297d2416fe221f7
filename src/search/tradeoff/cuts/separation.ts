import type { ResponsePool } from "../attacker/response-pool.js";
import type { TradeoffContext } from "../context.js";
import { type BranchConstraint, type Envelope, envelopeOf, sumOfPlanes } from "../funnels/envelope.js";
import type { AttackerResponse, Funnel } from "../funnels/funnel.js";
import type { LeakCut, RelaxedPoint } from "../master/relaxation.js";

/** In scaled units: a response must leak this much more than the relaxation says, to count. */
export const VIOLATION = 5e-7;
/** In rough microseconds, for a funnel's groups. */
const WORK = {
  leak: (groups: number) => 2 + 0.05 * groups ** 2,
  envelope: (groups: number) => 30 + groups ** 2,
};

/** A response that leaks more than the relaxation says. */
export interface Beating {
  response: AttackerResponse;
  excess: number;
}

/** Finds the cuts that responses give at one solution of the relaxation. Responses share funnels, so each funnel is measured once. */
export class Separation {
  readonly cuts: LeakCut[] = [];
  /** By pool: the response that leaks most, of those seen. */
  readonly beaten = new Map<ResponsePool, Beating>();
  private readonly leaks = new Map<Funnel, number>();
  private readonly envelopes = new Map<Funnel, Envelope>();
  private readonly fingerprints = new Set<number>();

  constructor(
    private readonly context: TradeoffContext,
    readonly point: RelaxedPoint,
    private readonly constraints: BranchConstraint[],
  ) {}

  get worst(): Beating | undefined {
    return [...this.beaten.values()].sort((a, b) => b.excess - a.excess)[0];
  }

  /** Returns whether the response gave a new cut. */
  consider(response: AttackerResponse, pool: ResponsePool): boolean {
    let excess = response.reduce((sum, funnel) => sum + this.leakOf(funnel), -this.point.leak);
    if (excess > (this.beaten.get(pool)?.excess ?? VIOLATION)) this.beaten.set(pool, { response, excess });
    const planes: Envelope[] = [];
    for (const funnel of response) {
      if (excess <= VIOLATION) return false;
      if (this.leakOf(funnel) === 0) continue;
      const envelope = this.envelopeOf(funnel);
      excess -= this.leakOf(funnel) - Math.max(0, envelope.value);
      if (envelope.value > 0) planes.push(envelope);
    }
    if (excess <= VIOLATION) return false;
    const { constant, cells, weights, needs } = sumOfPlanes(planes);
    const fingerprint = cells.reduce((sum, cell, at) => sum + Math.sqrt(cell + 2) * weights[at], constant);
    if (this.fingerprints.has(fingerprint)) return false;
    this.fingerprints.add(fingerprint);
    this.cuts.push({ constant, cells, weights, needs, response, planes, leaks: 1 });
    pool.remember(response);
    return true;
  }

  leakOf(funnel: Funnel): number {
    if (!this.leaks.has(funnel)) {
      this.leaks.set(funnel, funnel.leak(this.point.quotas));
      this.context.meter.add(WORK.leak(funnel.groups.length));
    }
    return this.leaks.get(funnel) as number;
  }

  envelopeOf(funnel: Funnel): Envelope {
    let envelope = this.envelopes.get(funnel);
    if (envelope) return envelope;
    envelope = envelopeOf(funnel, this.context.quotaIndex, this.point.quotas, this.constraints);
    this.envelopes.set(funnel, envelope);
    this.context.meter.add(WORK.envelope(funnel.groups.length));
    return envelope;
  }
}
