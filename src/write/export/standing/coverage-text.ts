import { nodeNamer, type Scenario } from "../../../domain/scenario.js";
import { listed } from "../../../domain/text/format.js";
import type { Coverage, CoveredCase } from "./coverage.js";

const STAND_BY = "The filters stand by, with no limits: each stops all the attack traffic that it can, for any target.";
const LIVE_ATTACK =
  'For any other attack, deal quotas with "scrubplan plan SCENARIO --existing PLAN --no-threats", and export that.';

/** What holds as deployed and what does not, a sentence or two to a line. Lists are cut short after `most` names. */
export function coverageLines(scenario: Scenario, coverage: Coverage, most?: number): string[] {
  const { limitsFor, uncovered, uncoveredLosses } = coverage;
  const remedies = [
    uncovered.some(({ id }) => id !== undefined) && "with --threat ID",
    uncovered.some(({ id }) => id === undefined) && "without --threat",
  ];
  const losses = listed(siteNames(scenario, uncoveredLosses.flat()), most);
  const sameThreat = limitsFor?.threat.id === undefined ? "" : "the same --threat and ";
  return [
    limitsFor ? "The filters have the limits of one case, which keep them from serving another." : STAND_BY,
    `Covered: ${coveredText(scenario, coverage, most)}.`,
    uncovered.length > 0 &&
      `Not covered: ${threatNames(uncovered, most)}. To cover one instead, export again ${remedies.filter(Boolean).join(", or ")}.`,
    losses && `Not covered: the loss of any of ${losses}. After one, export again with ${sameThreat}--lost SITE.`,
    LIVE_ATTACK,
  ].filter((line): line is string => Boolean(line));
}

export function coveredText(scenario: Scenario, coverage: Coverage, most?: number): string {
  const { limitsFor, covered, coveredLosses, uncoveredLosses } = coverage;
  if (covered.length === 0) return "nothing";
  if (limitsFor?.lost.length || (limitsFor && coveredLosses.length === 0)) return caseText(scenario, limitsFor);
  const threats = `${threatNames(covered, most)}${covered.length > 1 ? ", one at a time" : ""}`;
  if (coveredLosses.length === 0) return `${threats}, with nothing lost`;
  const site = scenario.nodes.some(({ riskGroup }) => riskGroup !== undefined) ? "site or risk group" : "site";
  const but = uncoveredLosses.length > 0 ? ` but ${listed(siteNames(scenario, uncoveredLosses.flat()), most)}` : "";
  return `${threats}, also after the loss of any one ${site}${but}`;
}

export function caseText(scenario: Scenario, { threat, lost }: CoveredCase): string {
  const loss = lost.length > 0 ? `after the loss of ${listed(siteNames(scenario, lost))}` : "with nothing lost";
  return `${threatNames([threat])}, ${loss}`;
}

function threatNames(threats: CoveredCase["threat"][], most?: number): string {
  const ids = threats.flatMap(({ id }) => (id === undefined ? [] : `"${id}"`));
  const own = ids.length < threats.length && "the scenario's own attacks";
  const named = ids.length > 0 && `the ${ids.length > 1 ? "threats" : "threat"} ${listed(ids, most)}`;
  return [own, named].filter(Boolean).join(" and ");
}

function siteNames(scenario: Scenario, sites: string[]): string[] {
  return sites.map(nodeNamer(scenario));
}
