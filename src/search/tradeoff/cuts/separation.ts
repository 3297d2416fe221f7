import type { TradeoffContext } from "../context.js";
import type { LeakCut, RelaxedPoint } from "../master/relaxation.js";
import { type BranchConstraint, type Envelope, envelopeOf, sumOfPlanes } from "./envelope.js";
import type { AttackerResponse, Funnel } from "./funnel.js";

/** In scaled units: a response must leak this much more than the relaxation says, to count. */
export const VIOLATION = 5e-7;

/** Finds the cuts that responses give at one solution of the relaxation. Responses share funnels, so each funnel is measured once. */
export class Separation {
  readonly cuts: LeakCut[] = [];
  /** The response that leaks most, of those seen. */
  worst?: AttackerResponse;
  worstLeak: number;
  private readonly leaks = new Map<Funnel, number>();
  private readonly envelopes = new Map<Funnel, Envelope>();
  private readonly heights = new Set<number>();

  constructor(
    private readonly context: TradeoffContext,
    readonly point: RelaxedPoint,
    private readonly constraints: BranchConstraint[],
    /** How far above the relaxation's leak a cut must be, to be worth a row. */
    private readonly margin: number,
  ) {
    this.worstLeak = point.leak + VIOLATION;
  }

  /** Returns whether the response gave a new cut. */
  consider(response: AttackerResponse): boolean {
    let height = response.reduce((sum, funnel) => sum + this.leakOf(funnel), 0);
    if (height > this.worstLeak) [this.worst, this.worstLeak] = [response, height];
    const planes: Envelope[] = [];
    for (const funnel of response) {
      if (height <= this.point.leak + this.margin) return false;
      if (this.leakOf(funnel) === 0) continue;
      const envelope = this.envelopeOf(funnel);
      height -= this.leakOf(funnel) - Math.max(0, envelope.value);
      if (envelope.value > 0) planes.push(envelope);
    }
    if (height <= this.point.leak + this.margin) return false;
    const { constant, slots, weights, needs } = sumOfPlanes(planes);
    const print = slots.reduce((sum, slot, at) => sum + Math.sqrt(slot + 2) * weights[at], constant);
    if (this.heights.has(print)) return false;
    this.heights.add(print);
    this.cuts.push({ constant, slots, weights, needs, response });
    this.context.responsePool.remember(response);
    return true;
  }

  leakOf(funnel: Funnel): number {
    const leak = this.leaks.get(funnel) ?? funnel.leak(this.point.quotas);
    this.leaks.set(funnel, leak);
    return leak;
  }

  envelopeOf(funnel: Funnel): Envelope {
    let envelope = this.envelopes.get(funnel);
    if (envelope) return envelope;
    envelope = envelopeOf(funnel, this.context.quotaIndex, this.point.quotas, this.constraints);
    this.envelopes.set(funnel, envelope);
    return envelope;
  }
}
