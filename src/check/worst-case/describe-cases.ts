import { type AttackSet, hasCases, isOpen, scenarioOfThreat, wholeRateOf, withEntryNodes } from "../../domain/cases.js";
import { groupBy } from "../../domain/group-by.js";
import type { AssessedCase, Assessment } from "../../domain/results/assessment.js";
import { toBits } from "../../domain/routing.js";
import type { OpenThreat, Scenario } from "../../domain/scenario.js";
import { describeWorstCase, statusOf } from "../leak/describe.js";
import type { CaseLeak, CaseLeaks } from "./case-leaks.js";
import type { DefendedCases } from "./defended-cases.js";

type Described = Omit<Assessment, "judged" | "stats">;

/** The bound over all cases, with the routing that leaks the most of all, and each case by itself. */
export function describeCases({ scenario, model, threats, losses }: DefendedCases, leaks: CaseLeaks): Described {
  const all = leaks.worstFirst();
  const { of: shown, pathFlows } = leaks.worst ?? { of: all[0], pathFlows: [] };
  const threat = threats[shown.threat];
  const attacked = withEntryNodes(scenarioOfThreat(scenario, threat));
  const found = describeWorstCase(attacked, model, { leak: all[0].leak, reached: shown.reached, pathFlows });
  const worst = withoutAddedNodes(found, scenario, threat);
  if (!hasCases(scenario)) return worst;

  const rates = threats.map((each) => toBits(wholeRateOf(each)));
  const idOf = ({ threat: at, loss }: CaseLeak): Pick<AssessedCase, "threat" | "lost"> => ({
    ...(threats[at].id !== undefined && { threat: threats[at].id }),
    ...(loss > 0 && { lost: losses[loss] }),
  });
  return {
    ...worst,
    ...idOf(shown),
    cases: all.map((each) => {
      const { leak, reached } = each;
      return { ...idOf(each), rate: rates[each.threat], leak, reached, status: statusOf(each) };
    }),
  };
}

/** Takes out the nodes that were added before sources and after an open threat's targets. */
function withoutAddedNodes(worst: Described, { nodes }: Scenario, threat: OpenThreat | AttackSet): Described {
  const real = new Set(nodes.map(({ id }) => id));
  const routes = worst.routes.map((each) => ({
    ...each,
    route: each.route.filter((node) => real.has(node)),
    left: each.left.filter((_, hop) => real.has(each.route[hop])),
  }));
  const endingAt = groupBy(routes, ({ route }) => route.at(-1));
  const total = (target: string, part: "sent" | "leak"): number =>
    toBits((endingAt.get(target) ?? []).reduce((sum, route) => sum + route[part], 0));
  const targets = isOpen(threat)
    ? threat.targets.map((target) => ({ target, attacked: total(target, "sent"), leak: total(target, "leak") }))
    : worst.targets;
  return { ...worst, targets, routes, links: worst.links.filter(({ from, to }) => real.has(from) && real.has(to)) };
}
