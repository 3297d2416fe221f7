import { hasCases } from "../../domain/cases.js";
import { groupBy } from "../../domain/group-by.js";
import { sharesTime } from "../../domain/packets.js";
import { costOf, idleFilters, placementKey, spareTime } from "../../domain/placements.js";
import type { Placement, Plan } from "../../domain/plan.js";
import { type NetworkNode, nodeName, type Scenario } from "../../domain/scenario.js";
import { formatNumber, formatRate } from "../../domain/text/format.js";
import { limitsText } from "../limits-text.js";
import { shortRate } from "../report/short-rate.js";
import { type Column, rightColumn, terminalTable } from "../terminal-table.js";
import { siteLoads } from "./site-loads.js";

/** The filters of a standing plan that the scenario's own attacks leave without work, with nothing lost. */
export function standingBy(scenario: Scenario, plan: Plan): Placement[] {
  return hasCases(scenario) ? idleFilters(scenario, plan.placements, [], plan) : [];
}

/** A row for each site. The load is that of the scenario's own attacks, with nothing lost. */
export function siteTable(scenario: Scenario, plan: Plan): string {
  const capacities = new Map(scenario.filters.map(({ id, capacity }) => [id, capacity]));
  const [all, added, quotas] = [byNode(plan.placements), byNode(plan.added), byNode(plan.quotas)];
  const spare = sharesTime(scenario) ? spareTime(scenario, plan.placements, plan.model, plan.quotas) : undefined;
  const capacityAt = (id: string): number =>
    all(id).reduce((sum, { filter, count }) => sum + count * (capacities.get(filter) ?? 0), 0);
  const loads = siteLoads(scenario, plan);
  const loadAt = (id: string): number => loads.get(id) ?? 0;
  const busyAt = (id: string): number => {
    if (!spare || loadAt(id) === 0) return loadAt(id);
    // Small packets take more of a filter's time than their bits show.
    const dealt = all(id).reduce((sum, placed) => sum - (spare.get(placementKey(placed)) ?? 0), capacityAt(id));
    return (dealt * loadAt(id)) / quotas(id).reduce((sum, { rate }) => sum + rate, 0);
  };

  const columns: (Column & { cell(node: NetworkNode): string })[] = [{ title: "Site", cell: nodeName }];
  const addFilters = (title: string, placements: Placement[] | undefined): void => {
    const at = byNode(placements);
    const cell = ({ id }: NetworkNode): string =>
      at(id)
        .map(({ filter, count }) => `${count} × ${filter}`)
        .join(", ");
    if (placements) columns.push({ title, cell });
  };
  const hasLoad = scenario.attacks.length > 0 || !hasCases(scenario);
  const waiting = hasLoad ? standingBy(scenario, plan) : [];
  addFilters("Filters", plan.placements);
  addFilters("To add", plan.added);
  addFilters("Idle", plan.idle);
  addFilters("Standing by", waiting.length > 0 ? waiting : undefined);
  if (plan.bottlenecks) {
    const at = byNode(plan.bottlenecks);
    columns.push({ title: "Limited by", cell: ({ id }) => limitsText(at(id)) });
  }
  columns.push({ ...rightColumn("Capacity"), cell: ({ id }) => formatRate(capacityAt(id)) });
  if (hasLoad) {
    columns.push(
      {
        ...rightColumn(plan.model === "full" ? "Load" : "Load up to"),
        cell: ({ id }) => shortRate(loadAt(id), Math.round),
      },
      { ...rightColumn("Used"), cell: ({ id }) => `${Math.round((100 * busyAt(id)) / capacityAt(id))}%` },
    );
  }
  const paidFor = plan.added ? added : all;
  columns.push({
    ...rightColumn("Cost"),
    cell: (node) => formatNumber(costOf({ ...scenario, nodes: [node] }, paidFor(node.id))),
  });
  const sites = scenario.nodes.filter(({ id }) => all(id).length > 0);
  return terminalTable(
    columns,
    sites.map((node) => columns.map(({ cell }) => cell(node))),
  );
}

function byNode<Item extends { node: string }>(items: Item[] = []): (node: string) => Item[] {
  const groups = groupBy(items, ({ node }) => node);
  return (node) => groups.get(node) ?? [];
}
