/** The least and the greatest of some times. */
export class Extent {
  first = Infinity;
  last = -Infinity;

  static around(parts: Extent[]): Extent {
    const whole = new Extent();
    for (const { first, last } of parts) whole.add(first, last);
    return whole;
  }

  add(first: number, last: number): void {
    if (first < this.first) this.first = first;
    if (last > this.last) this.last = last;
  }

  get length(): number {
    return Math.max(0, this.last - this.first);
  }

  get middle(): number {
    return (this.first + this.last) / 2;
  }
}
