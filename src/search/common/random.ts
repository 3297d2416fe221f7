/** Marsaglia's xorshift: seeded, and small enough to be inlined into the annealer's loop. */
export class Random {
  private readonly state = new Int32Array(1);

  constructor(seed: number) {
    this.state[0] = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** From 0 to below 1. */
  next(): number {
    let x = this.state[0];
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    this.state[0] = x;
    return (x >>> 2) / 2 ** 30;
  }

  below(count: number): number {
    return (this.next() * count) | 0;
  }

  /** Shuffles in place. */
  shuffled<Item>(items: Item[]): Item[] {
    for (let at = items.length - 1; at > 0; at--) {
      const other = this.below(at + 1);
      [items[at], items[other]] = [items[other], items[at]];
    }
    return items;
  }
}
