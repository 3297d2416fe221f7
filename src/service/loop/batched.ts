/** Turns of the event loop without a request after which the work runs, and the most that it waits. */
const QUIET_TURNS = 3;
const MOST_TURNS = 500;

/**
 * Gives a function that asks for `work` to be run: at once for a lone request, and once for a storm of them.
 * Node takes only one new connection in each turn of its event loop, so it is not enough to wait for the turn's end.
 */
export function batched(work: () => void): () => void {
  let quiet: number | undefined;
  function wait(turn: number): void {
    quiet = (quiet ?? 0) + 1;
    if (quiet < QUIET_TURNS && turn < MOST_TURNS) setImmediate(wait, turn + 1);
    else {
      quiet = undefined;
      work();
    }
  }
  return () => {
    if (quiet === undefined) setImmediate(wait, 1);
    quiet = 0;
  };
}
