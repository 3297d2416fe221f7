import { nodeName, priceAt } from "../../domain/scenario.js";
import { csvText } from "../csv-text.js";
import { type SiteRollout, upToBits } from "./rollout.js";

/** A row for each site and filter type. Each row has its share of the site's limits, so any column can be summed. */
export function rolloutCsv(sites: SiteRollout[]): string {
  const targets = [...new Set(sites.flatMap(({ limits }) => limits.map(({ target }) => target)))];
  // Scripts find a target's column by its id, so the columns that show labels come after those and repeat them.
  const labelled = targets.filter((target) => nodeName(target) !== target.id);
  const limitTitles = [
    ...targets.map(({ id }) => `limit for ${id} (Mbps)`),
    ...labelled.map((target) => `${nodeName(target)} limit (Mbps)`),
  ];
  const header = ["node", "label", "filter", "count", "added", "cost", "capacity (Mbps)"];
  const rows = sites.flatMap(({ node, groups, capacity, limits }) => {
    const rates = new Map(limits.map(({ target, rate }) => [target, rate]));
    return groups.map(({ filter, count, added }) => [
      node.id,
      node.label,
      filter.id,
      count,
      added,
      Number((added * priceAt(filter, node)).toPrecision(12)),
      upToBits(count * filter.capacity),
      ...[...targets, ...labelled].map((target) =>
        upToBits(((rates.get(target) ?? 0) * count * filter.capacity) / capacity),
      ),
    ]);
  });
  const text = csvText([[...header, ...limitTitles], ...rows]);
  // Without the mark, Excel reads UTF-8 in the computer's own code page.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
