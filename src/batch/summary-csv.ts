import { type Cell, csvText } from "../write/csv-text.js";
import type { BatchRow } from "./types.js";

const COLUMNS: Record<string, (row: BatchRow) => Cell> = {
  name: (row) => row.name,
  file: (row) => row.file,
  target: (row) => row.target,
  target_label: (row) => row.targetLabel,
  scale: (row) => row.scale,
  status: (row) => row.status,
  exit_code: (row) => row.exitCode,
  cost: (row) => row.cost,
  leak_mbps: (row) => row.leak,
  objective: (row) => row.objective,
  bound: (row) => row.bound,
  gap: (row) => row.gap,
  filters: (row) => row.filters,
  sites: (row) => row.sites,
  seconds: (row) => row.seconds,
  plan: (row) => row.plan,
  message: (row) => row.message && oneLine(row.message),
  warnings: (row) => row.warnings && oneLine(row.warnings.join("\n")),
};

/** These follow the others where some scenario has threats or losses. */
const STANDING_COLUMNS: typeof COLUMNS = {
  threats: (row) => row.threats,
  survive: (row) => row.survive,
  failing_threat: (row) => row.failingThreat,
  failing_loss: (row) => row.failingLoss?.join("; "),
};

/** And these where some scenario protects its links. */
const LINK_COLUMNS: typeof COLUMNS = {
  overload_mbps: (row) => row.overload,
  failing_links: (row) => row.failingLinks?.map(({ from, to }) => `${from} > ${to}`).join("; "),
};

export function summaryCsv(rows: BatchRow[]): string {
  const columns = {
    ...COLUMNS,
    ...(rows.some(({ threats }) => threats !== undefined) && STANDING_COLUMNS),
    ...(rows.some(({ overload, failingLinks }) => (overload ?? failingLinks) !== undefined) && LINK_COLUMNS),
  };
  const cells = Object.values(columns);
  return csvText([Object.keys(columns), ...rows.map((row) => cells.map((cell) => cell(row)))]);
}

/** One line for each scenario lets grep and wc work on the file. */
function oneLine(text: string): string {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .join(" | ");
}
