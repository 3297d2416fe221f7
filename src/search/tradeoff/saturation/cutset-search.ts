import type { TradeoffContext } from "../context.js";
import type { Cutset } from "./cutsets.js";
import type { StreamRelaxation, StreamSolution } from "./stream-relaxation.js";
import type { SaturationTools } from "./tools.js";

/** Other cutsets for some commodities, and the relaxation's solution with them. */
export interface Change {
  cutsets: Cutset[];
  relaxed: StreamSolution;
}

/** In rough microseconds. */
const WORK_PER_PROPOSAL = { fixed: 30, arc: 0.15 };

/** Counts tries, so that what has failed before is tried ever more seldom. */
export class Backoff {
  private readonly tries = new Map<string, number>();

  isDue(key: string): boolean {
    const count = (this.tries.get(key) ?? 0) + 1;
    this.tries.set(key, count);
    return Number.isInteger(Math.sqrt(count));
  }
}

/** Local search over cutsets, which judges each by its relaxation. */
export class CutsetSearch {
  private readonly backoff = new Backoff();

  /** `relaxed` is the solution with the relaxation's present cutsets. */
  constructor(
    private readonly context: TradeoffContext,
    private readonly tools: SaturationTools,
    private readonly relaxation: StreamRelaxation,
    public relaxed: StreamSolution,
  ) {}

  get cutsets(): Cutset[] {
    return this.relaxation.cutsets;
  }

  /** A random change for the bundle, if its relaxation is below `cutoff`. It is not yet taken. */
  propose(bundle: number, cutoff: number): Change | undefined {
    const { relaxation, relaxed } = this;
    const { moves, pricing } = this.tools;
    const { random, meter, network } = this.context;
    const { commodities } = moves.bundles[bundle];
    meter.add(WORK_PER_PROPOSAL.fixed + WORK_PER_PROPOSAL.arc * network.tail.length);
    pricing.use(relaxed.prices.sites);
    const present = this.cutsets[commodities[random.below(commodities.length)]];
    const cutsets = moves
      .propose(bundle, present, relaxed.prices)
      .filter(({ commodity, key }) => key !== this.cutsets[commodity].key);
    if (cutsets.length === 0 || !this.backoff.isDue(`${bundle} ${cutsets[0].key}`)) return undefined;
    for (const cutset of cutsets) pricing.cheapest(cutset, () => relaxed.prices.leak);
    const replaced = relaxation.use(cutsets);
    const solution = relaxation.solve(cutsets, cutoff);
    relaxation.use(replaced);
    return solution && { cutsets, relaxed: solution };
  }

  take({ cutsets, relaxed }: Change): void {
    this.relaxation.use(cutsets);
    this.relaxed = relaxed;
  }

  /** A proposal generates barriers only for what it changes. This does for all. */
  settle(): void {
    this.relaxed = this.relaxation.solve() ?? this.relaxed;
  }
}
