import type { ReportData, Strand, View } from "./data.js";

export function strandsByAttack({ attacks }: ReportData, view: View): Strand[][] {
  const groups = attacks.map((): Strand[] => []);
  for (const strand of view.strands) groups[strand.attack].push(strand);
  return groups;
}

export function leakOf({ left }: Strand): number {
  return left[left.length - 1];
}

export function sum<Item>(items: Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

/** Whether the view shows one routing of all attacks at once, as in the trade-off models. */
export function isWorstCase({ routing }: View): boolean {
  return routing === "worst" || routing === "worst-found";
}
