import { type IndexedAttack, type Instance, lossOfSlot, NO_LOSS } from "../../../domain/instance.js";
import { addLayer, type Deal, emptyDeal } from "../../common/barriers/deal.js";
import type { BarrierPool } from "./barrier-pool.js";
import type { CaseLoads } from "./case-loads.js";

const ROUNDING = 1e-13;

/** One attack of one incident, and where it is stopped. */
export interface PlacedAttack {
  incident: number;
  index: number;
  attack: IndexedAttack;
  pool: BarrierPool;
  layers: BackupLayer[];
}

/** With `NO_LOSS` it is a primary, which works in every case that loses none of its slots. Otherwise it backs those up. */
export interface BackupLayer {
  owner: PlacedAttack;
  loss: number;
  slots: number[];
  rate: number;
  /** The losses that take a primary away. */
  touched: number[];
}

/** The layers of all attacks, with changes that can be undone. */
export class BackupState {
  readonly layersAt: BackupLayer[][];
  /** Slots touched so far, as a measure of work. */
  steps = 0;
  /** Each is added if it is absent, and otherwise removed. */
  private readonly journal: BackupLayer[] = [];

  constructor(
    private readonly instance: Instance,
    readonly loads: CaseLoads,
  ) {
    this.layersAt = instance.slots.map(() => []);
  }

  lossOf(slot: number): number {
    return lossOfSlot(this.instance, slot);
  }

  add(owner: PlacedAttack, loss: number, slots: number[], rate: number): void {
    const touched: number[] = [];
    if (loss === NO_LOSS)
      for (const slot of slots)
        if (this.lossOf(slot) !== NO_LOSS && !touched.includes(this.lossOf(slot))) touched.push(this.lossOf(slot));
    const layer = { owner, loss, slots, rate, touched };
    this.journal.push(layer);
    this.toggle(layer);
  }

  /** A primary takes the backups for its losses with it. */
  remove(layer: BackupLayer): void {
    for (const other of layer.owner.layers.filter((each) => each === layer || layer.touched.includes(each.loss))) {
      this.journal.push(other);
      this.toggle(other);
    }
  }

  /** The rate that still needs primaries, or backups for this loss. */
  lacking({ attack, layers }: PlacedAttack, loss: number): number {
    let rest = loss === NO_LOSS ? attack.rate : 0;
    for (const layer of layers) {
      if (layer.loss === loss) rest -= layer.rate;
      else if (layer.touched.includes(loss)) rest += layer.rate;
    }
    return rest > ROUNDING * attack.rate ? rest : 0;
  }

  commit(): void {
    this.journal.length = 0;
  }

  undo(): void {
    for (let layer = this.journal.pop(); layer; layer = this.journal.pop()) this.toggle(layer);
  }

  /** By loss, for the placed of one incident. */
  dealsOf(placed: PlacedAttack[], attacks: IndexedAttack[]): Map<number, Deal> {
    const layers = placed.flatMap((owner) => owner.layers);
    const deals = new Map<number, Deal>();
    for (const loss of new Set([NO_LOSS, ...layers.map((layer) => layer.loss)])) {
      const deal: Deal = emptyDeal();
      for (const { owner, slots, rate, touched, loss: own } of layers) {
        if (own === NO_LOSS ? !touched.includes(loss) : own === loss)
          addLayer(attacks, deal, { attack: owner.index, slots, rate });
      }
      deals.set(loss, deal);
    }
    return deals;
  }

  private toggle(layer: BackupLayer): void {
    const { loads, instance } = this;
    const { owner, loss, slots, rate, touched } = layer;
    const sign = toggled(owner.layers, layer);
    for (const slot of slots) {
      toggled(this.layersAt[slot], layer);
      const amount = sign * rate * owner.attack.usage[slot % instance.pools];
      loads.add(slot, owner.incident, loss, amount);
      for (const lost of touched) loads.add(slot, owner.incident, lost, -amount);
      loads.settle(slot);
    }
    this.steps += slots.length * (2 + touched.length);
  }
}

/** Gives 1 if it added the layer, and −1 if it removed it. */
function toggled(layers: BackupLayer[], layer: BackupLayer): number {
  const at = layers.indexOf(layer);
  if (at < 0) layers.push(layer);
  else {
    layers[at] = layers[layers.length - 1];
    layers.pop();
  }
  return at < 0 ? 1 : -1;
}
