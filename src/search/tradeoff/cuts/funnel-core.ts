import type { QuotaIndex, Quotas } from "../quota-index.js";
import { type BranchConstraint, type Envelope, envelopeOf } from "./envelope.js";
import { Funnel } from "./funnel.js";

/** An envelope takes time with about the cube of its groups. This many, those nearest the target, are always in it. */
const CORE_GROUPS = 14;

/** What a group outside the core sends to another, and that as a share of all that it has. */
interface Outlet {
  to: number;
  share: number;
}

/**
 * The envelope of a funnel's core. Groups with no quota at or before them are left out: each sends fixed shares of what
 * it has down its arcs, so a quota there takes no more than those shares of itself from the core's supplies.
 */
export function coreEnvelopeOf(
  funnel: Funnel,
  quotaIndex: QuotaIndex,
  quotas: Quotas,
  constraints: BranchConstraint[],
  coreSize = CORE_GROUPS,
): Envelope {
  const { groups, arcs } = funnel;
  const { outer, fed } =
    groups.length > coreSize ? outerGroups(funnel, quotas, coreSize) : { outer: undefined, fed: [] };
  if (!outer?.size) return envelopeOf(funnel, quotaIndex, quotas, constraints);

  const kept = [...groups.keys()].filter((group) => !outer.has(group));
  const indexes = new Map(kept.map((group, index) => [group, index]));
  const inner = arcs.filter(({ from }) => !outer.has(from));
  const coreGroups = kept.map((group) => {
    const supply = groups[group].supply + fed[group];
    const reach = inner.reduce((sum, { to, capacity }) => sum + (to === group ? capacity : 0), supply);
    return { slots: groups[group].slots, supply, most: Math.min(reach, groups[group].most + fed[group]) };
  });
  const coreArcs = inner.map((arc) => ({ ...arc, from: indexes.get(arc.from) ?? 0, to: indexes.get(arc.to) ?? 0 }));
  const envelope = envelopeOf(new Funnel(coreGroups, coreArcs), quotaIndex, quotas, constraints);

  const weights = new Map(envelope.slots.map((slot, at) => [slot, envelope.weights[at]]));
  const marginal = groups.map((_, group) => envelope.marginal[indexes.get(group) ?? 0]);
  for (const [group, outlets] of [...outer].reverse()) {
    marginal[group] = outlets.reduce((sum, { to, share }) => sum + share * marginal[to], 0);
    if (marginal[group] === 0) continue;
    for (const slot of groups[group].slots) weights.set(slot, marginal[group] + (weights.get(slot) ?? 0));
  }
  return { ...envelope, slots: [...weights.keys()], weights: [...weights.values()] };
}

/** Feeders come before the groups that they feed. Each arc gets what the worst flow needs, and then a part of the rest. */
function outerGroups(
  funnel: Funnel,
  quotas: Quotas,
  coreSize: number,
): { outer: Map<number, Outlet[]>; fed: number[] } {
  const { groups, arcs } = funnel;
  const flows = funnel.leastCut(quotas).residual.filter((_, edge) => edge % 2 === 1);
  const leaving = groups.map((): number[] => []);
  const waiting = groups.map(() => 0);
  arcs.forEach(({ from, to }, arc) => {
    leaving[from].push(arc);
    waiting[to]++;
  });
  const isOuter = (group: number): boolean =>
    group >= coreSize && waiting[group] === 0 && !groups[group].slots.some((slot) => quotas[slot] > 0);
  const outer = new Map([...groups.keys()].filter(isOuter).map((group): [number, Outlet[]] => [group, []]));
  const fed = groups.map(() => 0);
  for (const [group, outlets] of outer) {
    const held = groups[group].supply + fed[group];
    const needed = leaving[group].reduce((sum, arc) => sum + flows[arc], 0);
    const room = leaving[group].reduce((sum, arc) => sum + arcs[arc].capacity, 0);
    const filled = room > needed ? Math.min(1, (held - needed) / (room - needed)) : 0;
    for (const arc of leaving[group]) {
      const { to, capacity } = arcs[arc];
      const sent = held < needed ? (flows[arc] * held) / needed : flows[arc] + filled * (capacity - flows[arc]);
      fed[to] += sent;
      if (sent > 0) outlets.push({ to, share: sent / held });
      waiting[to]--;
      if (isOuter(to)) outer.set(to, []);
    }
  }
  return { outer, fed };
}
