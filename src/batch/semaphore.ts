/** Lets only so many pieces of work run at once, in the order in which they came. */
export class Semaphore {
  #free: number;
  readonly #queued: (() => void)[] = [];
  readonly #watchers: (() => void)[] = [];

  constructor(count: number) {
    this.#free = count;
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#queued.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#queued.shift();
      if (next) next();
      else this.#free++;
      if (!next) for (const watcher of this.#watchers.splice(0)) watcher();
    }
  }

  async whenFree(): Promise<void> {
    if (this.#free === 0) await new Promise<void>((resolve) => this.#watchers.push(resolve));
  }
}
