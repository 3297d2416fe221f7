import type { DealtStream, LeakCertificate } from "../../../domain/routing.js";
import type { Counts } from "../../../formulate/sites.js";
import type { Case } from "../cases/case.js";
import type { TradeoffContext } from "../context.js";
import type { Quotas } from "../network/quota-index.js";
import type { Cutset, Layers, Stream } from "./cutsets.js";

/** How one case uses the filters. */
export interface CasePlan {
  /** By commodity. */
  cutsets: Cutset[];
  layers: Map<Stream, Layers>;
}

/** Filters, whole or not, and their use in each threat, and after each loss that the intact quotas do not cover. */
export interface CutsetPlan {
  value: number;
  counts: Counts;
  cases: Map<Case, CasePlan>;
}

/** By node: what it filters of these streams. */
export function loadsOf({ layers }: CasePlan, streams: Iterable<Stream> = layers.keys()): Map<number, number> {
  const loads = new Map<number, number>();
  for (const stream of streams) {
    for (const [{ sites }, rate] of layers.get(stream) ?? []) {
      for (const node of sites) loads.set(node, (loads.get(node) ?? 0) + rate);
    }
  }
  return loads;
}

/** Hands a plan with whole filters to the archive. A loss with no plan of its own has the intact case's certificate. */
export function submit({ archive, cases }: TradeoffContext, plan: CutsetPlan): void {
  const quotas: Quotas = [];
  const certificates = new Map<Case, LeakCertificate>();
  for (const [each, own] of plan.cases) {
    certificates.set(each, certificateOf(each, own));
    for (const { commodity, streams } of own.cutsets) {
      for (const [node, load] of loadsOf(own, streams)) quotas[each.quotaIndex.cell(commodity, node)] = load;
    }
  }
  archive.submitCertified(
    { counts: plan.counts, quotas },
    ({ of }) => certificates.get(of) ?? certificates.get(cases.of(of.threat)) ?? [],
  );
}

/** The streams and their parts of the quotas, by node and in Mbps, from which the checker proves the leak. */
function certificateOf({ network }: Case, plan: CasePlan): LeakCertificate {
  const { tail, head, leaving, entryVertex, rateUnit } = network;
  const nodeOf = (vertex: number): number => (vertex < entryVertex.length ? vertex : head[leaving[vertex][0]]);
  const dealt = (stream: Stream): DealtStream => ({
    from: stream.arc === undefined ? undefined : nodeOf(tail[stream.arc]),
    node: nodeOf(stream.vertex),
    quotas: new Map([...loadsOf(plan, [stream])].map(([node, load]) => [node, load * rateUnit])),
  });
  return plan.cutsets.map(({ streams }) => streams.map(dealt));
}
