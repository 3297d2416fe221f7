import { canFilter, type Instance, nodeOfSlot, survives } from "../../../domain/instance.js";
import { LP_TOLERANCE } from "../../../domain/tolerances.js";
import { type BarrierFinder, inOrderOfKind } from "../../common/barriers/barrier-finder.js";
import type { PricedDeal } from "../../common/barriers/dealer.js";
import type { CapacityCut } from "./cut-pool.js";

/** What one attack adds to a cut for each Mbps of a slot, and how many it can take. */
type Use = { weight: number; capacity: number };
type AttackFlow = { attack: number; value: number; loads: Map<number, number> };

/**
 * The cuts that a deal which falls short proves. For any flow fₖ of value σₖ along the routes of each attack,
 * Σᵥ fₖ(v)·q[v,k] ≥ σₖ·ψₖ, so the slots must hold Σₖ σₖ·ψₖ when each weighs the most that any flow passes through it.
 * That holds however the flows were found. Attacks that share no priced site get cuts of their own.
 */
export function flowCuts(
  instance: Instance,
  finder: BarrierFinder,
  { worth, prices, surcharges, short }: PricedDeal,
  origin: Pick<CapacityCut, "threat" | "loss">,
): CapacityCut[] {
  const { attacks } = instance.threats[origin.threat];
  finder.usePrices(prices.keys(), (slot) => prices.get(slot) as number);
  const flows = inOrderOfKind(attacks)
    .filter((attack) => worth[attack] > LP_TOLERANCE)
    .map((attack) => ({ attack, ...finder.flow(attacks[attack], worth[attack], surcharges[attack]) }));
  const priced = new Set([...prices].flatMap(([slot, price]) => (price > 0 ? [nodeOfSlot(instance, slot)] : [])));
  return rivalsAmong(flows, priced)
    .filter((rivals) => rivals.some(({ attack }) => short.has(attack)))
    .map((rivals) => cutOf(instance, rivals, origin));
}

function rivalsAmong(flows: AttackFlow[], priced: Set<number>): AttackFlow[][] {
  const passing = new Map<number, AttackFlow[]>([...priced].map((node) => [node, []]));
  for (const flow of flows) for (const node of flow.loads.keys()) passing.get(node)?.push(flow);
  const ungrouped = new Set(flows);
  const groups: AttackFlow[][] = [];
  for (const first of ungrouped) {
    const group = [first];
    ungrouped.delete(first);
    for (const { loads } of group) {
      for (const node of loads.keys()) {
        for (const rival of passing.get(node) ?? []) if (ungrouped.delete(rival)) group.push(rival);
        passing.delete(node);
      }
    }
    groups.push(group);
  }
  return groups;
}

function cutOf(instance: Instance, rivals: AttackFlow[], origin: Pick<CapacityCut, "threat" | "loss">): CapacityCut {
  const { pools } = instance;
  const { attacks } = instance.threats[origin.threat];
  const uses = new Map<number, Use[]>();
  let need = 0;
  for (const { attack, value, loads } of rivals) {
    const { rate, usage } = attacks[attack];
    need += value * rate;
    for (const [node, load] of loads) {
      if (!survives(instance, node, origin.loss)) continue;
      for (let pool = 0; pool < pools; pool++) {
        const slot = node * pools + pool;
        if (usage[pool] === Infinity || !canFilter(instance.slots[slot])) continue;
        const here = uses.get(slot) ?? [];
        if (here.push({ weight: load / usage[pool], capacity: rate * usage[pool] }) === 1) uses.set(slot, here);
      }
    }
  }
  const slots = [...uses.keys()].sort((a, b) => a - b);
  const best = slots.map((slot) => (uses.get(slot) as Use[]).sort((a, b) => b.weight - a.weight));
  const { filters } = instance.scenario;
  return {
    slots,
    weights: best.map(([{ weight }]) => weight),
    ceilings: best.map((own) => mostOf(own, Infinity)),
    ...(rivals.length > 1 && { gains: best.flatMap((own) => filters.map(({ capacity }) => mostOf(own, capacity))) }),
    need,
    ...origin,
    attacks: rivals.map(({ attack }) => attack),
  };
}

/** The most that so much capacity adds to a cut: a fractional knapsack. The heaviest use must come first. */
function mostOf(uses: Use[], capacity: number): number {
  let [sum, left] = [0, capacity];
  for (let at = 0; at < uses.length && left > 0; at++) {
    sum += uses[at].weight * Math.min(left, uses[at].capacity);
    left -= uses[at].capacity;
  }
  return sum;
}
