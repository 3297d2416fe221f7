import { formatBound, listed, plural } from "../../../domain/text/format.js";
import type { CaseData, ReportData, ThreatData } from "../data.js";
import { shortName } from "../names.js";
import { shortRate } from "../short-rate.js";

const MOST_NAMED = 3;

export function threatName({ id }: ThreatData): string {
  return id ?? "The scenario's own attacks";
}

export function lossName({ network }: ReportData, lost: number[]): string {
  return listed(
    lost.map((node) => shortName(network.nodes[node])),
    MOST_NAMED,
  );
}

/** Such as "march, without Madrid". */
export function caseTitle(data: ReportData, { threat, lost }: CaseData): string {
  return `${threatName(threat)}, ${lost.length > 0 ? `without ${lossName(data, lost)}` : "with nothing lost"}`;
}

export function threatShape({ attacks, sources, kinds }: ThreatData): string {
  if (attacks) return plural(attacks.length, "attack") + (attacks.length > 1 ? " together" : "");
  const some = ({ length }: number[], noun: string): string => (length > 1 ? "any of " : "") + plural(length, noun);
  return `from ${some(sources, "source")} to ${some(kinds[0].targets, "target")}`;
}

/** Rounded down, as it is a promise. */
export function safeRate(rate = Infinity): string {
  return rate < Infinity ? shortRate(rate, Math.floor) : "No route to it";
}

export function times(factor: number): string {
  return `${formatBound(factor)} ×`;
}
