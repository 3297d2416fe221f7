/** Work done, in rough microseconds. It is counted and not timed, so that one thread always takes the same steps. */
export class WorkMeter {
  private own = 0;
  private readonly parts: { readonly work: number }[] = [];

  constructor(...parts: { readonly work: number }[]) {
    for (const part of parts) this.include(part);
  }

  get work(): number {
    return this.parts.reduce((sum, { work }) => sum + work, this.own);
  }

  add(work: number): void {
    this.own += work;
  }

  /** For a part that counts its own work. What it did before, as a warm solver has, does not count. */
  include(part: { readonly work: number }): void {
    this.parts.push(part);
    this.own -= part.work;
  }
}
