import { groupBy } from "../../../domain/group-by.js";
import type { LeakProver } from "../../../domain/routing.js";
import type { Random } from "../../common/random.js";
import type { WorkMeter } from "../../common/work-meter.js";
import { ResponsePool } from "../attacker/response-pool.js";
import type { QuotaIndex } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { PARAMETERS } from "../parameters.js";

/** The scenario's own attacks or one threat, as the search sees it. */
export interface ScaledThreat {
  /** With nothing lost. */
  network: ScaledNetwork;
  quotaIndex: QuotaIndex;
  /**
   * Whether its one commodity gets all that the filters stop. More quota never raises a leak, so there is then nothing
   * to choose, and every loss has the cells of the intact case.
   */
  takesAll: boolean;
  prove: LeakProver;
}

/** One threat after one loss or none. Most cases never bind, so their attackers are made only when asked for. */
export class Case {
  /** Whether the tree and local search give it quotas. Until then, a loss has what is left of the intact case's. */
  hasQuotas: boolean;
  private ownPool?: ResponsePool;
  private ownTargetPools?: ResponsePool[];

  constructor(
    readonly threat: ScaledThreat,
    readonly network: ScaledNetwork,
    readonly quotaIndex: QuotaIndex,
    /** No two cases have the same. */
    readonly serial: number,
    private readonly random: Random,
    private readonly meter: WorkMeter,
  ) {
    this.hasQuotas = threat.takesAll || serial === 0;
  }

  get responsePool(): ResponsePool {
    this.ownPool ??= new ResponsePool(this.network, this.quotaIndex, this.random, this.meter);
    return this.ownPool;
  }

  /** Where there are several targets, a pool for each alone. Its cuts converge far sooner than cuts on all targets. */
  get targetPools(): ResponsePool[] {
    if (this.ownTargetPools) return this.ownTargetPools;
    const { network, quotaIndex, random, meter } = this;
    const { commodities, model, tail } = network;
    const groups = [...groupBy([...commodities.keys()], (at) => commodities[at].target).values()];
    const fits = groups.length * tail.length <= PARAMETERS.responses.mostTargetArcs;
    const useful = model !== "arc-path" && groups.length > 1 && fits ? groups : [];
    this.ownTargetPools = useful.map((members) => new ResponsePool(network, quotaIndex, random, meter, members));
    return this.ownTargetPools;
  }
}
