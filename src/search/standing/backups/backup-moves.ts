import { NO_LOSS } from "../../../domain/instance.js";
import type { Random } from "../../common/random.js";
import { STANDING } from "../parameters.js";
import type { BackupLayer, BackupState, PlacedAttack } from "./backup-state.js";

/** Takes a few layers away, and puts their rates back greedily. */
export class BackupMoves {
  /** `price` is what one Mbps of capacity costs. */
  constructor(
    private readonly state: BackupState,
    private readonly pools: number,
    private readonly random: Random,
    private readonly price: number,
  ) {}

  get energy(): number {
    const { levels, total, overload } = this.state.loads;
    return levels.cost + this.price * (STANDING.backupMoves.load * total + STANDING.backupMoves.overload * overload);
  }

  /** Returns false, with the state half made, if it gets stuck or the energy passes `allowed`. */
  move(slot: number, allowed: number): boolean {
    const { state, random } = this;
    const placed = this.ruin(slot, []);
    while (placed.length > 0 && random.next() < STANDING.backupMoves.chance.secondRuin) {
      const { barriers } = placed[random.below(placed.length)].pool;
      const near = barriers[random.below(barriers.length)];
      this.ruin(near[random.below(near.length)], placed);
    }
    state.steps += STANDING.backupMoves.stepsPerMove;
    return random.shuffled(placed).every((owner) => this.complete(owner, allowed));
  }

  complete(owner: PlacedAttack, allowed = Infinity): boolean {
    if (!this.place(owner, NO_LOSS, allowed)) return false;
    for (let at = 0, end = owner.layers.length; at < end; at++) {
      for (const loss of owner.layers[at].touched) if (!this.place(owner, loss, allowed)) return false;
    }
    return true;
  }

  private ruin(slot: number, placed: PlacedAttack[]): PlacedAttack[] {
    const { state, random } = this;
    const here = state.layersAt[slot];
    for (let left = 1 + random.below(STANDING.backupMoves.mostRuined); left > 0 && here.length > 0; left--) {
      let layer: BackupLayer = here[random.below(here.length)];
      if (layer.loss !== NO_LOSS && random.next() < STANDING.backupMoves.chance.primary) {
        const { owner, loss } = layer;
        layer = owner.layers.find(({ touched }) => touched.includes(loss)) as BackupLayer;
      }
      if (!placed.includes(layer.owner)) placed.push(layer.owner);
      state.remove(layer);
    }
    return placed;
  }

  private place(owner: PlacedAttack, loss: number, allowed: number): boolean {
    const { state } = this;
    for (let rest = state.lacking(owner, loss); rest > 0; rest = state.lacking(owner, loss)) {
      const choice = this.choose(owner, loss, rest);
      if (choice) state.add(owner, loss, choice.slots, choice.rate);
      else if (loss === NO_LOSS || !owner.pool.drawWithout(loss)) return false;
      if (this.energy > allowed) return false;
    }
    return true;
  }

  /** The barrier that costs the least for each Mbps: of the whole rest, of what fits its filters, or of what fits its sites. */
  private choose(owner: PlacedAttack, loss: number, rest: number): { slots: number[]; rate: number } | undefined {
    const { state, random, price, pools } = this;
    const { loads } = state;
    const { levels } = loads;
    const { usage } = owner.attack;
    const least = STANDING.backupMoves.leastPart * owner.attack.rate;
    let [best, bestRate, bestPrice]: [number[] | undefined, number, number] = [undefined, 0, Infinity];
    for (const slots of owner.pool.barriers) {
      if (loss !== NO_LOSS && slots.some((slot) => state.lossOf(slot) === loss)) continue;
      let [spare, room] = [rest, rest];
      for (const slot of slots) {
        const load = loads.loadIn(slot, owner.incident, loss);
        spare = Math.min(spare, (levels.supply[slot] - load) / usage[slot % pools]);
        room = Math.min(room, (levels.curves.at(slot).capacity(levels.top(slot)) - load) / usage[slot % pools]);
      }
      state.steps += slots.length;
      const isSplit =
        spare >= least &&
        rest - spare >= least &&
        (loss !== NO_LOSS || random.next() < STANDING.backupMoves.chance.split);
      const rate = isSplit ? spare : room >= least ? room : rest;
      let cost = 0;
      for (const slot of slots) {
        const amount = rate * usage[slot % pools];
        cost += this.costOfLoad(slot, loads.loadIn(slot, owner.incident, loss) + amount);
        if (loss === NO_LOSS) cost += STANDING.backupMoves.backupShare * price * amount;
      }
      const each =
        (cost / rate + STANDING.backupMoves.leastPrice * price) * (1 + STANDING.backupMoves.noise * random.next());
      if (each < bestPrice) [best, bestRate, bestPrice] = [slots, rate, each];
    }
    return best && { slots: best, rate: bestRate };
  }

  /** What the energy gains if one case has this load at the slot. */
  private costOfLoad(slot: number, load: number): number {
    const { loads } = this.state;
    const { levels } = loads;
    const highest = loads.highestAt(slot);
    if (load <= highest) return 0;
    const cost = this.price * STANDING.backupMoves.load * (load - highest);
    if (load <= levels.supply[slot]) return cost;
    const curve = levels.curves.at(slot);
    const level = Math.min(levels.top(slot, curve), curve.levelFor(load));
    const over = Math.max(0, load - Math.max(highest, curve.capacity(level)));
    return (
      cost + curve.cost(level) - curve.cost(levels.level[slot]) + this.price * STANDING.backupMoves.overload * over
    );
  }
}
