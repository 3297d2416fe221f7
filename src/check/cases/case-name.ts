import type { PlanCase } from "../../domain/plan.js";
import { listed } from "../../domain/text/format.js";

export type CaseId = Pick<PlanCase, "threat" | "lost">;

/** How a sentence starts on a case: `Threat march, without Madrid (mad)`. Empty for the own attacks with nothing lost. */
export function caseName({ threat, lost = [] }: CaseId, name: (node: string) => string): string {
  const sites = listed(lost.map(name), 4);
  if (threat === undefined) return sites && `Without ${sites}`;
  return sites ? `Threat ${threat}, without ${sites}` : `Threat ${threat}`;
}

/** A sentence about one case, with that case's name before it. */
export function inCase(id: CaseId, name: (node: string) => string, sentence: string): string {
  const start = caseName(id, name);
  return start ? `${start}: ${sentence[0].toLowerCase()}${sentence.slice(1)}` : sentence;
}
