import type { WorkMeter } from "./work-meter.js";

/** A search that works in short steps. */
export interface Task {
  /** Its part of the work, relative to the other tasks. It may change between steps. */
  share(): number;
  isReady(): boolean;
  step(): void;
}

/** In rough microseconds: what a step counts for beyond its metered work, so that no task keeps the turn for ever. */
const STEP_OVERHEAD = 20;

/** Gives tasks turns by their shares. Work is counted and not timed, so one thread always takes the same steps. */
export class Scheduler {
  /** By task: its work so far, over its share. */
  private readonly used: number[];

  constructor(
    private readonly meter: WorkMeter,
    private readonly tasks: Task[],
  ) {
    this.used = tasks.map(() => 0);
  }

  /** One step of the ready task that is furthest behind, or of the first of several. Returns false if none is ready. */
  step(): boolean {
    const { meter, tasks, used } = this;
    const ready = [...tasks.keys()].filter((at) => tasks[at].isReady());
    if (ready.length === 0) return false;
    const next = ready.reduce((first, at) => (used[at] < used[first] ? at : first));
    const before = meter.work;
    tasks[next].step();
    used[next] += (STEP_OVERHEAD + meter.work - before) / tasks[next].share();
    return true;
  }
}
