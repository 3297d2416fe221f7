import type { Candidate, PlanEvent, PlanJob } from "../../../domain/search.js";
import { searchFullProtection } from "../../full/search.js";
import type { Workbench } from "../context.js";

class Enough extends Error {}

/** A plan that stops every route leaks nothing under node-arc or pooled quotas, so it is a start for both. */
export function startFromFull(bench: Workbench, job: Pick<PlanJob, "scenario" | "existing">, seconds: number): void {
  const { arena, archive } = bench;
  if (arena.model === "arc-path") return;
  const end = bench.secondsLeft() - seconds;
  let best: Candidate | undefined;
  const secondsLeft = (): number => {
    if (bench.secondsLeft() <= end) throw new Enough();
    return bench.secondsLeft() - end;
  };
  const send = (event: PlanEvent): void => {
    if (event.type === "candidate") best = event.candidate;
    if (event.type === "infeasible") throw new Enough();
    secondsLeft();
  };
  try {
    const goal = { kind: "max-leak", value: 0 } as const;
    const fullJob: PlanJob = { ...job, model: "full", method: "auto", goal, gap: 0.01, maxRoutes: 1 };
    searchFullProtection(fullJob, bench.solver, { lane: 0, lanes: 1, secondsLeft, send, receive: () => [] });
  } catch (error) {
    if (!(error instanceof Enough)) throw error;
  }
  if (!best) return;
  const counts = new Map<number, number[]>();
  const { nodes, filters } = arena.instance.scenario;
  const indexes = new Map(nodes.map(({ id }, node) => [id, node]));
  for (const { node: id, filter, count } of best.added) {
    const node = indexes.get(id) as number;
    const here = arena.instance.sites[node].offers.map(
      (offer, at) => (counts.get(node)?.[at] ?? 0) + (filters[offer.filter].id === filter ? count : 0),
    );
    counts.set(node, here);
  }
  archive.submit({ counts, quotas: bench.slots.quotasOf(best.quotas) }, Math.max(seconds, bench.secondsLeft() / 8));
}
