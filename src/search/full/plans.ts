// From quotas that stop every attack to a plan, and back.
import { type Instance, isSharing, linkAt, type Site } from "../../domain/instance.js";
import type { Quota } from "../../domain/plan.js";
import { LOAD_SLACK } from "../../domain/tolerances.js";
import type { Counts } from "../../formulate/sites.js";
import { type Allocation, indexQuotas, layersOf, loadsOf, type QuotaTable } from "../common/barriers/allocation.js";
import { type CostCurve, levelHolding } from "../common/sites/cost-curve.js";
import { mixOf } from "../common/sites/filter-mixes.js";
import { loadsByKind } from "../common/sites/time-share.js";
import type { FullContext } from "./context.js";
import { typedQuotas } from "./sharing/typed-quotas.js";

/** Offers the quotas with the cheapest known filters, and returns those, unless some site cannot hold them. */
export function offerQuotas(
  context: FullContext,
  quotas: QuotaTable,
  suggested: Counts = new Map(),
): Counts | undefined {
  const { instance, curves, sharing } = context;
  const byKind = sharing && loadsByKind(sharing.instance.kinds, quotas);
  const counts: Counts = new Map();
  for (const [node, load] of loadsOf(quotas)) {
    const mix =
      sharing && !linkAt(instance, node)
        ? sharing.cheapest(node, byKind?.get(node) ?? new Map(), suggested.get(node))
        : cheapestOn(curves.at(node), instance.sites[node], load, suggested.get(node));
    if (!mix) return undefined;
    counts.set(node, mix);
  }
  offerPlan(context, counts, quotas);
  return counts;
}

/** The counts must hold the quotas. */
export function offerPlan({ instance, incumbent }: FullContext, counts: Counts, quotas: QuotaTable): void {
  incumbent.offer(counts, () => {
    const filtered = quotas.map((own) => new Map([...own].filter(([node]) => !linkAt(instance, node))));
    return { quotas: isSharing(instance) ? typedQuotas(instance, counts, filtered) : namedQuotas(instance, filtered) };
  });
}

/** The barriers behind a plan's quotas. They stop no more of an attack than those do. */
export function allocationFrom({ instance, routes }: FullContext, quotas: Quota[]): Allocation {
  return indexQuotas(instance, quotas).map((own, attack) => layersOf(instance, routes, instance.attacks[attack], own));
}

/** A cost curve may miss a mix, so the suggested one can be better. */
function cheapestOn(curve: CostCurve, site: Site, load: number, suggested?: number[]): number[] | undefined {
  const level = levelHolding(curve, load);
  if (level > curve.top) return undefined;
  const mix = suggested && mixOf(site, suggested);
  const isBetter = mix && mix.cost < curve.cost(level) && site.running + mix.capacity >= load - LOAD_SLACK;
  return isBetter ? suggested : curve.counts(level);
}

function namedQuotas({ scenario, attacks }: Instance, quotas: QuotaTable): Quota[] {
  return quotas
    .flatMap((own, attack) => [...own].map(([node, rate]) => ({ node, attack, rate })))
    .sort((a, b) => a.node - b.node)
    .map(({ node, attack, rate }) => ({
      node: scenario.nodes[node].id,
      attack: attacks[attack].id,
      rate: Number(rate.toPrecision(13)),
    }));
}
