import { hopsFrom, reversed } from "../../../graph/hops.js";
import type { Random } from "../../common/random.js";
import type { WorkMeter } from "../../common/work-meter.js";
import type { QuotaIndex } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { PARAMETERS } from "../parameters.js";
import { ResponsePool } from "./response-pool.js";
import { RoutingHeuristic } from "./routing-heuristic.js";

/** Stands for the whole leak, where a part of it could. */
export const WHOLE = -1;
/** More than a case has targets, so that each case has a range of parts to itself. */
export const PARTS_PER_CASE = 2 ** 17;

/** Responses that send to one target only. Cuts that each hold one target's quotas converge far sooner than their sums. */
export interface Scope {
  commodities: number[];
  pool: ResponsePool;
  /** What its responses bound: the whole leak, or the target's part. A case's parts add up to no more than the whole. */
  part: number;
}

/** For each target, one scope with every link to itself, and one with a share of each link. None for a single target. */
export class Scopes {
  readonly alone: Scope[];
  private parts?: Scope[];

  constructor(
    private readonly network: ScaledNetwork,
    private readonly quotaIndex: QuotaIndex,
    private readonly random: Random,
    private readonly meter: WorkMeter,
    private readonly caseNumber: number,
  ) {
    const byTarget = new Map<number, number[]>();
    network.commodities.forEach(({ target }, at) => void byTarget.set(target, [...(byTarget.get(target) ?? []), at]));
    const useful = network.model !== "arc-path" && byTarget.size > 1;
    const groups =
      useful && byTarget.size * network.tail.length <= PARAMETERS.scopes.mostEntries ? [...byTarget.values()] : [];
    this.alone = groups.map((commodities) => this.scopeOf(network, commodities, WHOLE));
  }

  /** The shares of each arc fit it together, so these scopes' leaks add up. */
  get sharing(): Scope[] {
    this.parts ??= this.shares().map((capacity, part) =>
      this.scopeOf(
        { ...this.network, capacity },
        this.alone[part].commodities,
        this.caseNumber * PARTS_PER_CASE + part,
      ),
    );
    return this.parts;
  }

  private scopeOf(network: ScaledNetwork, commodities: number[], part: number): Scope {
    return {
      commodities,
      part,
      pool: new ResponsePool(network, this.quotaIndex, this.random, this.meter, commodities),
    };
  }

  /** Each target gets what it carries in a routing against no filters, and a part of what that leaves. */
  private shares(): Float64Array[] {
    const { network, alone } = this;
    const { capacity, head, graph } = network;
    if (alone.length === 0) return [];
    const heuristic = new RoutingHeuristic(network, this.quotaIndex, this.random, this.meter);
    heuristic.run([], PARAMETERS.reroutings.sharing, 0);
    const flows = heuristic.flows();
    const backwards = reversed(graph);
    const [spare, claims] = [capacity.slice(), new Float64Array(capacity.length)];
    const own = alone.map(({ commodities }) => {
      const hops = hopsFrom(backwards, network.commodities[commodities[0]].target);
      const claim = Float64Array.from(head, (vertex) => (2 + hops[vertex]) ** -PARAMETERS.scopes.nearness);
      const load = new Float64Array(capacity.length);
      for (const commodity of commodities) for (const [arc, rate] of flows.get(commodity) ?? []) load[arc] += rate;
      for (let arc = 0; arc < capacity.length; arc++) {
        spare[arc] -= load[arc];
        claims[arc] += claim[arc];
      }
      return { claim, load };
    });
    return own.map(({ claim, load }) =>
      load.map((rate, arc) => rate + (Math.max(0, spare[arc]) * claim[arc]) / claims[arc]),
    );
  }
}
