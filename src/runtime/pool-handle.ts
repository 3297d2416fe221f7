// Apart from the pool itself, so that the package's public types do not need Node's.

/** Solver threads that their owner shares among calls. No thread keeps the process alive while it is idle. */
export interface ThreadPool {
  /** The most threads that run at once. */
  readonly size: number;
  /** Ends the idle threads now, and the others when their calls end. Later calls are refused. */
  close(): void;
}
