import { quotasOfCase } from "../../../domain/cases.js";
import { groupBy } from "../../../domain/group-by.js";
import { costOf } from "../../../domain/placements.js";
import type { Quota } from "../../../domain/plan.js";
import type { DealtStream, LeakCertificate } from "../../../domain/routing.js";
import type { Candidate, PlanEvent, PlanJob } from "../../../domain/search.js";
import type { Cases } from "../cases/cases.js";
import type { Unproved } from "../cases/named-plan.js";
import type { Certifier } from "../cases/proof.js";
import type { TradeoffContext } from "../context.js";
import { ownerNamed } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import type { Objective } from "../objective.js";

interface FullStart {
  objective: Objective;
  seconds: number;
  /** Keeps a plan that the clock cut short from steering the search, whose steps must not depend on the clock. */
  repeatable: boolean;
  /** Called often, so that the archive can follow the other threads. */
  listen(): void;
}

/**
 * A plan that stops every route leaks nothing under node-arc or pooled quotas, so neither need end worse than one.
 * The search for it ends as soon as its bound shows that it cannot beat the archive.
 */
export function startFromFull(
  context: TradeoffContext,
  job: Pick<PlanJob, "scenario" | "existing" | "seed">,
  { objective, seconds, repeatable, listen }: FullStart,
): void {
  const { network, archive, cases } = context;
  if (network.model === "arc-path") return;
  const end = context.secondsLeft() - seconds;
  const couldWin = (cost: number): boolean => {
    const best = archive.best(objective);
    const [value, toBeat] = [{ cost, leak: 0 }, best].map((plan) => archive.valueOf(plan, objective));
    return value < toBeat || (value < Infinity && value === toBeat && cost < (best?.cost ?? Infinity));
  };
  /** The first plan, and the best after it. */
  const found: Candidate[] = [];
  let bound = 0;
  const secondsLeft = (): number => {
    listen();
    return couldWin(bound) ? context.secondsLeft() - end : 0;
  };
  const send = (event: PlanEvent): void => {
    if (event.type === "candidate") found[Math.min(1, found.length)] = event.candidate;
    else if (event.type === "bound") bound = Math.max(bound, event.bound / network.costUnit);
    else if (event.type === "infeasible") bound = Infinity;
  };
  if (secondsLeft() <= 0) return;
  const goal = { kind: "max-leak", value: 0 } as const;
  const fullJob: PlanJob = { ...job, model: "full", method: "auto", goal, gap: 0, maxRoutes: 1 };
  context.searchFull(fullJob, { thread: 0, threads: 1, secondsLeft, send, receive: () => [] });
  const cutShort = repeatable && context.secondsLeft() <= end;
  for (const [at, candidate] of found.entries()) {
    if (!couldWin(costOf(job.scenario, candidate.added) / network.costUnit)) continue;
    const [plan, certifier] = [withMergedQuotas(cases, candidate), certifierOf(candidate)];
    if (at > 0 && cutShort) archive.passOn(plan, certifier);
    else archive.keepCertified(plan, certifier);
  }
}

/** A `full` plan with quotas for the model. */
function withMergedQuotas({ threats }: Cases, { added, quotas, cases }: Candidate): Unproved {
  const merged = (threat: string | undefined, own: Quota[]): Quota[] => {
    const network = threats.find(({ network }) => network.threatId === threat)?.network;
    return network ? mergedQuotas(network, own) : [];
  };
  const listed = cases?.map((each) => ({ ...each, quotas: merged(each.threat, each.quotas) }));
  return { added, quotas: merged(undefined, quotas), ...(listed && { cases: listed }) };
}

function mergedQuotas(network: ScaledNetwork, quotas: Quota[]): Quota[] {
  const commodityOf = new Map(network.scenario.attacks.map(({ id }, at) => [id, network.commodityOf[at]]));
  const alike = groupBy(quotas, ({ node, attack = "", filter }) =>
    JSON.stringify([node, commodityOf.get(attack), filter]),
  );
  return [...alike.values()].map((same) => {
    const [{ node, attack = "", filter }] = same;
    const rate = same.reduce((sum, quota) => sum + quota.rate, 0);
    return {
      node,
      ...ownerNamed(network, commodityOf.get(attack) ?? 0),
      ...(filter !== undefined && { filter }),
      rate,
    };
  });
}

/** A `full` plan's quotas by attack are the certificate of their merger. An open threat's one attack has them all. */
function certifierOf(full: Candidate): Certifier {
  return ({ of: { threat }, lost, quotas }): LeakCertificate => {
    const { scenario, attacks, commodities, commodityOf, isOpen, threatId } = threat.network;
    const nodeOf = new Map(scenario.nodes.map(({ id }, node) => [id, node]));
    const attackOf = new Map(scenario.attacks.map(({ id }, attack) => [id, attack]));
    const streams = commodities.map(() => new Map<number, DealtStream>());
    for (const quota of isOpen ? quotas : quotasOfCase(full, threatId, lost)) {
      const [attack, node] = [attackOf.get(quota.attack ?? "") ?? 0, nodeOf.get(quota.node) ?? 0];
      const { source } = attacks[attack];
      const stream = streams[commodityOf[attack]].get(source) ?? { node: source, quotas: new Map() };
      stream.quotas.set(node, quota.rate + (stream.quotas.get(node) ?? 0));
      streams[commodityOf[attack]].set(source, stream);
    }
    return streams.map((own) => [...own.values()]);
  };
}
