import type { SharingInstance } from "../../../domain/instance.js";
import type { Quota } from "../../../domain/plan.js";
import { SUM_ERROR } from "../../../domain/tolerances.js";
import { countsWith, loadsByKind, shareTime } from "../../common/sites/time-share.js";

/**
 * Quotas that name their filter type. `mixes` is by node, `quotas` by attack and then by node, and they must fit.
 * The attacks of a kind fill its share of each type in turn, so that few are split.
 */
export function typedQuotas(
  { scenario, sites, attacks, kinds }: SharingInstance,
  mixes: Map<number, number[]>,
  quotas: Map<number, number>[],
): Quota[] {
  const { nodes, filters } = scenario;
  const split = new Map(
    [...loadsByKind(kinds, quotas)].map(([node, loads]) => {
      const { multiple, shares } = shareTime(
        kinds,
        loads,
        countsWith(sites[node], mixes.get(node) ?? [], filters.length),
      );
      const left = new Map([...loads].map(([kind, load]) => [kind, shares.get(kind)?.map((share) => share * load)]));
      // Rounding comes off the rates, where the check forgives it, and not off the filters' time.
      return [node, { left, scale: Math.min(1, multiple), named: [] as Quota[] }];
    }),
  );
  quotas.forEach((rates, attack) => {
    for (const [node, whole] of rates) {
      const site = split.get(node);
      const left = site?.left.get(kinds.kindOf[attack]);
      if (!site || !left) continue;
      let rest = whole;
      left.forEach((room, filter) => {
        const part = Math.min(rest, room);
        if (part <= SUM_ERROR * whole) return;
        left[filter] -= part;
        rest -= part;
        const rate = Number((part * site.scale).toPrecision(13));
        site.named.push({ node: nodes[node].id, attack: attacks[attack].id, filter: filters[filter].id, rate });
      });
    }
  });
  return [...split].sort(([a], [b]) => a - b).flatMap(([, { named }]) => named);
}
