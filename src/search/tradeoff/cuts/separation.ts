import type { Workbench } from "../context.js";
import type { Cut, Solved } from "../master/relaxation.js";
import { type Envelope, envelopeOf, type Fact, sumOfPlanes } from "./envelope.js";
import type { Funnel, Reply } from "./funnel.js";

/** In the arena's units: a reply must leak this much more than the relaxation says, to count. */
export const VIOLATION = 5e-7;

/** Holds replies against one solution of the relaxation. Replies share funnels, so each funnel is measured once. */
export class Separation {
  readonly cuts: Cut[] = [];
  /** The reply that leaks most, of those seen. */
  worst?: Reply;
  worstLeak: number;
  private readonly leaks = new Map<Funnel, number>();
  private readonly envelopes = new Map<Funnel, Envelope>();
  private readonly heights = new Set<number>();

  constructor(
    private readonly bench: Workbench,
    readonly point: Solved,
    private readonly facts: Fact[],
    /** How far above the relaxation's leak a cut must be, to be worth a row. */
    private readonly margin: number,
  ) {
    this.worstLeak = point.leak + VIOLATION;
  }

  /** Returns whether the reply gave a new cut. */
  consider(reply: Reply): boolean {
    let height = reply.reduce((sum, funnel) => sum + this.leakOf(funnel), 0);
    if (height > this.worstLeak) [this.worst, this.worstLeak] = [reply, height];
    const planes: Envelope[] = [];
    for (const funnel of reply) {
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
    this.cuts.push({ constant, slots, weights, needs, reply });
    this.bench.adversary.remember(reply);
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
    envelope = envelopeOf(funnel, this.bench.slots, this.point.quotas, this.facts);
    this.envelopes.set(funnel, envelope);
    return envelope;
  }
}
