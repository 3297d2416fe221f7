import { EXIT } from "../domain/errors.js";
import { hasPlan, type Plan } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import type { Failure } from "./job.js";
import type { Kept } from "./plan-folder.js";
import type { BatchProgress, BatchResult, BatchRow, Heading, SiteReliance } from "./types.js";

const STATUS_BY_EXIT: Record<number, BatchRow["status"]> = {
  [EXIT.no]: "rejected",
  [EXIT.input]: "bad-input",
  [EXIT.limit]: "limit",
};

/** The little that a batch remembers of each scenario, and how far along it is. */
export class BatchSummary {
  readonly #rows: BatchRow[] = [];
  readonly #sites = new Map<string, SiteReliance>();
  readonly #started = performance.now();
  readonly #onProgress?: (progress: BatchProgress) => void;
  #total = 0;
  #done = 0;
  #solved = 0;
  #solvingSince?: number;

  constructor(onProgress?: (progress: BatchProgress) => void) {
    this.#onProgress = onProgress;
  }

  /** Rows keep the order in which they are opened, whichever ends first. */
  open(heading: Heading): BatchRow {
    const row: BatchRow = { ...heading, status: "not-run", exitCode: EXIT.limit };
    this.#rows.push(row);
    return row;
  }

  /** Takes the sources that are not read yet to be like those that are. */
  expect(newRows: number, sourcesRead: number, sourceCount: number): void {
    this.#total = Math.round(((this.#rows.length + newRows) / sourcesRead) * sourceCount);
  }

  solvingStarts(): void {
    this.#solvingSince ??= performance.now();
  }

  fail(row: BatchRow, { exitCode, message }: Failure): void {
    this.#close(Object.assign(row, { status: STATUS_BY_EXIT[exitCode] ?? "crashed", exitCode, message }));
  }

  answer(row: BatchRow, { result, file, spared }: Kept, scenario: Scenario): void {
    Object.assign(row, { status: result.status, exitCode: EXIT.done, seconds: result.stats.seconds });
    row.plan = file;
    if (spared) row.warnings = [...(row.warnings ?? []), `${spared} holds an earlier plan, and was kept.`];
    if (hasPlan(result)) this.#countPlan(row, result, scenario);
    else if (result.status === "infeasible") {
      const { message, threat, lost, links } = result.reason;
      if (links) row.failingLinks = links;
      Object.assign(row, { message }, threat !== undefined && { failingThreat: threat }, lost && { failingLoss: lost });
    } else {
      const message = "Time ran out before there was an answer. Raise the time limit.";
      Object.assign(row, { exitCode: EXIT.limit, bound: result.bound, message });
    }
    if (!row.reused) this.#solved++;
    this.#close(row);
  }

  result(): BatchResult {
    const byName = (a: SiteReliance, b: SiteReliance): number =>
      a.node.localeCompare(b.node, "en") || (a.label ?? "").localeCompare(b.label ?? "", "en");
    return {
      rows: this.#rows,
      sites: [...this.#sites.values()].sort(
        (a, b) => b.plans - a.plans || b.mostFilters - a.mostFilters || byName(a, b),
      ),
      exitCode: this.#rows.reduce<number>((highest, row) => Math.max(highest, row.exitCode), EXIT.done),
      seconds: Math.round(performance.now() - this.#started) / 1000,
    };
  }

  #countPlan(
    row: BatchRow,
    { cost, leak, objective, bound, gap, costGap, placements, overloads }: Plan,
    scenario: Scenario,
  ): void {
    const counts = new Map<string, number>();
    for (const { node, count } of placements) if (count > 0) counts.set(node, (counts.get(node) ?? 0) + count);
    const filters = placements.reduce((sum, { count }) => sum + count, 0);
    Object.assign(
      row,
      { cost, leak, objective, bound, gap, filters, sites: counts.size },
      costGap !== undefined && { costGap },
      overloads && { overload: overloads.reduce((sum, { rate }) => sum + rate, 0) },
    );
    for (const { id, label } of scenario.nodes) {
      const count = counts.get(id);
      if (count === undefined) continue;
      // Different networks use the same ids, such as 0, for different places.
      const key = JSON.stringify([id, label]);
      const site = this.#sites.get(key) ?? { node: id, label, plans: 0, mostFilters: 0 };
      site.plans++;
      site.mostFilters = Math.max(site.mostFilters, count);
      this.#sites.set(key, site);
    }
  }

  #close(row: BatchRow): void {
    const done = ++this.#done;
    const total = Math.max(this.#total, this.#rows.length);
    // Reused results take no time, so they would make the rest look quicker than it is.
    const secondsEach = (performance.now() - (this.#solvingSince ?? 0)) / 1000 / this.#solved;
    this.#onProgress?.({ row, done, total, secondsLeft: this.#solved > 0 ? secondsEach * (total - done) : undefined });
  }
}
