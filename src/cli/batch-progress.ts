import { formatDuration } from "../batch/closing-table.js";
import type { BatchProgress } from "../batch/types.js";
import { formatNumber } from "../domain/text/format.js";
import { statusLine } from "./long-run.js";
import { note, warn } from "./output.js";

const LOG_EVERY_MS = 5000;
const MOST_WARNINGS = 10;

export interface ProgressDisplay {
  onProgress(progress: BatchProgress): void;
  onNotice(message: string): void;
  end(): void;
}

/** A line that is redrawn on a terminal, and elsewhere one every few seconds, which suits a log. */
export function progressDisplay(): ProgressDisplay {
  const line = statusLine("starting");
  const warnings = new Set<string>();
  let lastLogged = performance.now();
  let unanswered = 0;
  const onNotice = (message: string): void => {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    note(message);
  };
  return {
    onNotice,
    onProgress({ row, done, total, secondsLeft }) {
      for (const warning of row.warnings ?? []) if (warnings.size <= MOST_WARNINGS) warnings.add(warning);
      if (row.exitCode !== 0) unanswered++;
      const parts = [`${formatNumber(done)} of ${formatNumber(total)} scenarios`];
      if (unanswered > 0) parts.push(`${formatNumber(unanswered)} without an answer`);
      if (secondsLeft) parts.push(`about ${formatDuration(secondsLeft)} left`);
      line.show(parts.join(", "));
      if (process.stderr.isTTY || performance.now() - lastLogged < LOG_EVERY_MS) return;
      lastLogged = performance.now();
      note(parts.join(", "));
    },
    end() {
      line.clear();
      warn([...warnings].map((warning, index) => (index < MOST_WARNINGS ? warning : "there are more in summary.csv.")));
    },
  };
}
