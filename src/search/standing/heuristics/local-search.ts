import type { Deal, Supply } from "../../common/barriers/deal.js";
import { Random } from "../../common/random.js";
import type { CostCurves } from "../../common/sites/cost-curve.js";
import { cheapestPrice } from "../../common/sites/prices.js";
import type { StandingContext } from "../context.js";
import type { Separation } from "../cuts/separation.js";
import type { IncidentDeals } from "../incident.js";
import { STANDING } from "../parameters.js";
import type { Plans } from "../plans.js";
import { Covering } from "./covering.js";
import { Levels } from "./levels.js";
import { RuinAndRecreate } from "./ruin-and-recreate.js";
import { topUp } from "./top-up.js";

/** In rough microseconds: for each pass over the slots in use, and for each of them. */
const WORK = { pass: 5, move: 4 };

/**
 * Looks for plans among the placements that meet the known cuts. Each that turns out to fail gives more cuts.
 * It keeps to a kernel of slots that the master or a plan has used, since few cuts are enough to describe those.
 */
export class LocalSearch {
  private readonly levels: Levels;
  private readonly covering: Covering;
  private readonly moves: RuinAndRecreate;
  private effort = STANDING.localSearch.effort.least;
  private idle = 0;

  constructor(
    private readonly context: StandingContext,
    private readonly separation: Separation,
    private readonly plans: Plans,
    curves: CostCurves,
  ) {
    const { instance, pool, meter } = context;
    this.levels = new Levels(instance, curves);
    this.covering = new Covering(pool, this.levels);
    meter.include(this.covering);
    this.moves = new RuinAndRecreate(this.covering, new Random(plans.incumbent.seed), cheapestPrice(instance.sites));
  }

  /** Goes to the levels nearest to a supply, which may be of fractions of filters. Its slots become the kernel. */
  startNear(supply: Supply): void {
    const { levels } = this;
    for (const slot of levels.snapshot().keys()) levels.set(slot, 0);
    const used = supply.filter((wanted) => wanted > 0);
    const least =
      (STANDING.localSearch.leastSupply * used.reduce((sum, wanted) => sum + wanted, 0)) / (used.length || 1);
    const kernel = new Uint8Array(supply.length);
    levels.kernel = kernel;
    supply.forEach((wanted, slot) => {
      if (wanted > least || (this.plans.best?.[slot] ?? 0) > 0) kernel[slot] = 1;
      if (wanted <= levels.supply[slot]) return;
      const curve = levels.curves.at(slot);
      const above = Math.min(levels.top(slot), curve.levelFor(wanted));
      const isNearer =
        above === 0 || curve.divisible || curve.capacity(above) - wanted <= wanted - curve.capacity(above - 1);
      levels.set(slot, isNearer ? above : above - 1);
    });
    this.idle = 0;
  }

  /** Offers these levels, with whatever the cases still lack. Cuts know too little of them to place filters well. */
  completeFrom(wanted: Map<number, number>): boolean {
    const { levels } = this;
    levels.kernel = undefined;
    for (const slot of levels.snapshot().keys()) levels.set(slot, 0);
    for (const [slot, level] of wanted) levels.set(slot, level);
    return this.complete(0);
  }

  /** The same, from the levels nearest to a supply. */
  completeNear(supply: Supply): boolean {
    this.startNear(supply);
    return this.completeFrom(this.levels.snapshot());
  }

  /** Anneals once, and tries what comes of it. */
  improve(): void {
    const { covering, moves, levels, context, plans } = this;
    const { meter, pool } = context;
    covering.refresh();
    if (!moves.mend() || ++this.idle % STANDING.localSearch.stall === 0) this.widen();
    if (!moves.mend()) return;
    moves.trimAll();
    const size = Math.max(10, levels.snapshot().size);
    const [started, known] = [meter.work, pool.cuts.length];
    moves.anneal(() => {
      meter.add(WORK.pass + WORK.move * size);
      return context.secondsLeft() > 0 ? (meter.work - started) / (this.effort * size) : 1;
    });
    if (levels.cost < plans.incumbent.cutoff() && this.complete(plans.best ? STANDING.localSearch.trimmedRounds : 0))
      this.idle = 0;
    if (pool.cuts.length - known < size)
      this.effort = Math.min(STANDING.localSearch.effort.most, STANDING.localSearch.effort.growth * this.effort);
  }

  /** Adds filters until every case holds, and offers the plan. Returns false if it gets stuck, or dearer than the best. */
  private complete(trimmed: number): boolean {
    const { separation, levels, covering, moves, context, plans } = this;
    const mend = (incident: IncidentDeals, loss: number, deal: Deal): boolean =>
      topUp(context, levels, incident, loss, deal);
    for (let round = 0, tries = 0; ; tries++) {
      const before = levels.supply.slice();
      if (separation.routesHold(levels.supply, ({ isOpen }) => isOpen || trimmed > 0)) {
        if (separation.incidentsHold(levels.supply, round++ < 2 * trimmed ? {} : { mend }) === "holds") break;
      }
      covering.refresh();
      if (context.secondsLeft() <= 0 || !moves.mend()) return false;
      if (round < trimmed && tries < STANDING.localSearch.routeRounds * trimmed) moves.trimAll();
      if (levels.cost >= plans.incumbent.cost || before.every((supply, slot) => supply === levels.supply[slot]))
        return false;
    }
    plans.offer(levels.counts());
    return true;
  }

  /** Goes back to the best plan, with some neighbours of its slots let into the kernel. Without one, it starts afresh. */
  private widen(): void {
    const { levels, moves, covering, plans } = this;
    const { kernel } = levels;
    const { idle } = this;
    this.startNear(plans.best ?? new Float64Array(levels.supply.length));
    this.idle = idle;
    levels.kernel = plans.best && kernel?.map((isIn, slot) => isIn | (levels.kernel?.[slot] ?? 0));
    covering.refresh();
    if (levels.kernel) for (const slot of moves.someNeighbours(STANDING.localSearch.widening)) levels.kernel[slot] = 1;
  }
}
