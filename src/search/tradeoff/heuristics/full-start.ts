import type { Candidate, PlanEvent, PlanJob } from "../../../domain/search.js";
import { searchFullProtection } from "../../full/search.js";
import type { TradeoffContext } from "../context.js";

/** A plan that stops every route leaks nothing under node-arc or pooled quotas, so it is a start for both. */
export function startFromFull(
  context: TradeoffContext,
  job: Pick<PlanJob, "scenario" | "existing">,
  seconds: number,
): void {
  const { network, archive } = context;
  if (network.model === "arc-path") return;
  const end = context.secondsLeft() - seconds;
  let best: Candidate | undefined;
  let infeasible = false;
  const secondsLeft = (): number => (infeasible ? 0 : context.secondsLeft() - end);
  const send = (event: PlanEvent): void => {
    if (event.type === "candidate") best = event.candidate;
    infeasible ||= event.type === "infeasible";
  };
  const goal = { kind: "max-leak", value: 0 } as const;
  const fullJob: PlanJob = { ...job, model: "full", method: "auto", goal, gap: 0.01, maxRoutes: 1 };
  searchFullProtection(fullJob, context.solver, { thread: 0, threads: 1, secondsLeft, send, receive: () => [] });
  if (!best) return;
  const counts = new Map<number, number[]>();
  const { nodes, filters } = network.instance.scenario;
  const indexes = new Map(nodes.map(({ id }, node) => [id, node]));
  for (const { node: id, filter, count } of best.added) {
    const node = indexes.get(id) as number;
    const here = network.instance.sites[node].offers.map(
      (offer, at) => (counts.get(node)?.[at] ?? 0) + (filters[offer.filter].id === filter ? count : 0),
    );
    counts.set(node, here);
  }
  archive.submit(
    { counts, quotas: context.quotaIndex.quotasOf(best.quotas) },
    Math.max(seconds, context.secondsLeft() / 8),
  );
}
