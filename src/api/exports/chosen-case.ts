import { lossesOf } from "../../domain/cases.js";
import { InputError } from "../../domain/errors.js";
import type { PlanInput } from "../../domain/plan.js";
import { nodeName, type Scenario } from "../../domain/scenario.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import type { CoveredCase } from "../../write/export/standing/coverage.js";
import { choosesCase, type ExportOptions } from "./export-options.js";

/** The case that the options name: without a threat the scenario's own attacks, and without a loss nothing lost. */
export function chosenCase(scenario: Scenario, plan: PlanInput, options: ExportOptions): CoveredCase {
  const { threat, lost } = options;
  const { attacks, threats = [] } = scenario;
  const ids = listed(threats.map(({ id }) => quoted(id)));
  const named = threat === undefined ? { attacks } : threats.find(({ id }) => id === threat);
  if (!named) {
    const remedy = ids ? `Choose from ${ids}.` : "It was made for none, so leave `threat` out.";
    throw new InputError(`\`threat\` ${quoted(threat ?? "")} is no threat of this plan's scenario. ${remedy}`);
  }
  if (ids && threat === undefined && attacks.length === 0 && choosesCase(options)) {
    throw new InputError(`The scenario has no attacks of its own. Name a threat with \`threat\`: ${ids}.`);
  }
  return { threat: named, lost: lost === undefined ? [] : lossOf(scenario, plan, lost) };
}

function lossOf(scenario: Scenario, { placements }: PlanInput, site: string): string[] {
  const given = `\`lost\` ${quoted(site)}`;
  if (!scenario.survive) {
    throw new InputError(
      `${given} names a loss, but the plan was not made to survive one. Plan again with \`survive: 1\`.`,
    );
  }
  const labelled = scenario.nodes.filter(({ label }) => label?.toLowerCase() === site.toLowerCase());
  const node = scenario.nodes.find(({ id }) => id === site) ?? (labelled.length === 1 ? labelled[0] : undefined);
  const together = scenario.nodes.filter(
    (each) => each === node || (each.riskGroup !== undefined && each.riskGroup === node?.riskGroup),
  );
  const losses = lossesOf(scenario, placements);
  const loss = losses.find((sites) => together.some(({ id }) => sites.includes(id)));
  if (loss) return loss;
  const cause = node ? `takes no filters, since the plan has none at ${nodeName(node)}` : "names no one node";
  const remedy = losses.length > 0 ? `Choose from ${listed(losses.flat().map(quoted))}.` : "Leave it out.";
  throw new InputError(`${given} ${cause}. ${remedy}`);
}
