import type { Envelope, Fact } from "../cuts/envelope.js";
import type { Funnel, Reply } from "../cuts/funnel.js";
import type { Separation } from "../cuts/separation.js";
import { type Quotas, sumOver } from "../quota-index.js";

/** The worst reply holds no bound up, so it counts for little unless the others are exact. */
const WORST_WEIGHT = 0.01;

export interface Split {
  slots: number[];
  level: number;
  /** How much of the gap between the leak and its envelope is laid to these quotas. */
  blame: number;
}

/** Sums of quotas to branch on, the most promising first. Each is where an envelope falls short of its funnel. */
export function splitsFor(separation: Separation, facts: Fact[]): Split[] {
  const { point, worst } = separation;
  const total = [...point.binding.values()].reduce((sum, dual) => sum + dual, 0);
  const weights = new Map<Funnel, number>();
  const weigh = (reply: Reply, weight: number): void => {
    for (const funnel of reply) weights.set(funnel, (weights.get(funnel) ?? 0) + weight);
  };
  for (const [cut, dual] of point.binding) weigh(cut.reply, dual / total);
  if (worst) weigh(worst, WORST_WEIGHT);

  const splits = new Map<string, Split>();
  for (const [funnel, weight] of weights) {
    if (funnel.groups.length === 1) continue;
    const envelope = separation.envelopeOf(funnel);
    const shortfall = separation.leakOf(funnel) - Math.max(0, envelope.value);
    if (shortfall <= 1e-8) continue;
    const own = splitsOf(funnel, envelope, point.quotas, facts);
    const all = own.reduce((sum, { blame }) => sum + blame, 0);
    for (const { slots, level, blame } of own) {
      const key = `${slots.sort((a, b) => a - b)}:${level.toFixed(6)}`;
      splits.set(key, { slots, level, blame: (splits.get(key)?.blame ?? 0) + (weight * shortfall * blame) / all });
    }
  }
  return withSharedBlame([...splits.values()], point.quotas).sort((a, b) => b.blame - a.blame);
}

/** A branch also tightens other funnels that hold much the same quotas. */
function withSharedBlame(splits: Split[], quotas: Quotas): Split[] {
  const held = splits.map(({ slots }) => slots.filter((slot) => quotas[slot] > 0));
  const sums = held.map((slots) => sumOver(slots, quotas));
  return splits.map((split, own) => {
    let blame = 0.1 * split.blame;
    splits.forEach((other, at) => {
      const both = held[own].filter((slot) => held[at].includes(slot));
      if (both.length > 0) blame += (other.blame * sumOver(both, quotas)) / Math.max(sums[own], sums[at]);
    });
    return { ...split, blame };
  });
}

/**
 * Groups that are equally far in the cut, and joined, go in or out together at one sum of their quotas.
 * Where that sum has been branched on already, one group is split at its present sum, which makes it exact there.
 */
function splitsOf(funnel: Funnel, { inside, counted }: Envelope, quotas: Quotas, facts: Fact[]): Split[] {
  const { groups, pipes } = funnel;
  const excess = groups.map(({ slots }, group) =>
    group > 0 ? counted[group] - inside[group] * sumOver(slots, quotas) : 0,
  );
  const splits: Split[] = [];
  const seen = new Set<number>();
  for (const first of [...groups.keys()].sort((a, b) => excess[b] - excess[a])) {
    if (excess[first] <= 1e-9 || seen.has(first)) continue;
    const layer = new Set([first]);
    for (const group of layer) {
      seen.add(group);
      for (const { from, to } of pipes) {
        const other = from === group ? to : to === group ? from : 0;
        if (other > 0 && Math.abs(inside[other] - inside[first]) < 1e-6) layer.add(other);
      }
    }
    const without = inside.map((part, group) => group === 0 || (part > inside[first] && !layer.has(group)));
    const within = without.map((is, group) => is || layer.has(group));
    const level = funnel.pieceOf(within).capacity - funnel.pieceOf(without).capacity;
    const blame = [...layer].reduce((sum, group) => sum + Math.max(0, excess[group]), 0);
    const slots = [...layer].flatMap((group) => groups[group].slots);
    const most = [...layer].reduce((sum, group) => sum + groups[group].most, 0);
    const own = [...groups[first].slots];
    if (level > 1e-6 && level < most - 1e-6 && isOpen(slots, level, facts)) splits.push({ slots, level, blame });
    else if (isOpen(own, sumOver(own, quotas), facts)) splits.push({ slots: own, level: sumOver(own, quotas), blame });
  }
  return splits;
}

/** Whether no fact already puts these quotas on one side of `level`. */
function isOpen(slots: number[], level: number, facts: Fact[]): boolean {
  return !facts.some((fact) => {
    const shared = slots.filter((slot) => fact.slots.has(slot)).length;
    return fact.side === "most"
      ? shared === slots.length && fact.level <= level + 1e-7
      : shared === fact.slots.size && fact.level >= level - 1e-7;
  });
}

export function factsOf({ slots, level }: Split): [most: Fact, least: Fact] {
  const shared = { slots: new Set(slots), level };
  return [
    { ...shared, side: "most" },
    { ...shared, side: "least" },
  ];
}
