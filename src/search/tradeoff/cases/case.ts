import type { LeakProver } from "../../../domain/routing.js";
import type { Random } from "../../common/random.js";
import type { WorkMeter } from "../../common/work-meter.js";
import { ResponsePool } from "../attacker/response-pool.js";
import { Scopes } from "../attacker/scopes.js";
import type { QuotaIndex } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";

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
  /** Whether the relaxations hold quotas for it. Until then a loss makes do with what is left of the intact ones. */
  hasQuotas: boolean;
  private ownPool?: ResponsePool;
  private ownScopes?: Scopes;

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

  get scopes(): Scopes {
    this.ownScopes ??= new Scopes(this.network, this.quotaIndex, this.random, this.meter, this.serial);
    return this.ownScopes;
  }
}
