import type { ListedQuotas } from "../../../domain/cases.js";
import { destinationKey } from "../../../domain/packets.js";
import type { Quota } from "../../../domain/plan.js";
import { toBits } from "../../../domain/routing.js";
import type { Attack } from "../../../domain/scenario.js";
import type { QuotaData, ThreatCases } from "../data.js";
import type { IndexOf } from "../views/lookup.js";

export interface QuotaContext {
  pooled: boolean;
  losses: string[][];
  node: IndexOf;
  filter: IndexOf;
  /** How many more changed quotas the page may hold. */
  room: number;
}

/** The quotas of attacks that come together. A loss keeps only what it changes, and nothing once the page has no room. */
export function quotaData(
  attacks: Attack[],
  listed: ListedQuotas,
  context: QuotaContext,
): Pick<ThreatCases, "quotas" | "changes"> {
  const { pooled, losses, node, filter } = context;
  const holders = new Map(attacks.map((attack, at) => [pooled ? destinationKey(attack) : attack.id, at]));
  const merged = (quotas: Quota[]): Map<string, QuotaData> => {
    const byKey = new Map<string, QuotaData>();
    for (const quota of quotas) {
      const attack = holders.get(pooled ? destinationKey(quota) : (quota.attack ?? ""));
      if (attack === undefined) continue;
      const key = `${node(quota.node)} ${attack} ${quota.filter}`;
      const rate = toBits(quota.rate + (byKey.get(key)?.[0] ?? 0));
      const site = node(quota.node);
      byKey.set(key, quota.filter === undefined ? [rate, site, attack] : [rate, site, attack, filter(quota.filter)]);
    }
    return byKey;
  };
  const intact = merged(listed.intact);
  const changes: ThreatCases["changes"] = {};
  losses.forEach((lost, loss) => {
    const afresh = listed.after(lost);
    if (!afresh) return;
    changes[loss] = null;
    if (context.room <= 0) return;
    const dealt = merged(afresh);
    const changed = [...dealt].filter(([key, [rate]]) => rate !== intact.get(key)?.[0]).map(([, quota]) => quota);
    for (const [key, [, ...holder]] of intact) if (!dealt.has(key)) changed.push([0, ...holder]);
    context.room -= changed.length;
    changes[loss] = changed;
  });
  return { quotas: [...intact.values()], changes };
}
