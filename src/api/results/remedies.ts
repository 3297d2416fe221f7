// The searches report facts. What a user can do about them is said here.
import { LimitError } from "../../domain/errors.js";
import type { Expansion, LinkUpgrade, Method, Reason } from "../../domain/plan.js";
import { nodeNamer, type Scenario } from "../../domain/scenario.js";
import { formatNumber, formatRate, listed, plural } from "../../domain/text/format.js";

export function withRemedy(reason: Reason, scenario: Scenario): Reason {
  const { message, expansion, leastLeak, threat, links, upgrades = [], lost = [] } = reason;
  const sentences = [
    message,
    expansion && advice(expansion, upgrades.length > 0, scenario),
    !expansion && leastLeak !== undefined && "Raise --max-leak, or use --least-leak for that plan.",
    upgrades.length > 0 && largestUpgrade(upgrades, scenario),
    links?.length && "To let links overflow at a price, give --link-penalty.",
    lost.length > 0 && "To plan without the loss of a site, give --survive 0.",
    threat !== undefined &&
      scenario.attacks.length > 0 &&
      "To plan for the scenario's own attacks alone, give --no-threats.",
  ];
  return { ...reason, message: sentences.filter(Boolean).join(" ") };
}

function advice({ least, sites }: Expansion, withUpgrades: boolean, scenario: Scenario): string {
  const name = nodeNamer(scenario);
  const total = formatRate(sites.reduce((sum, { capacity }) => sum + capacity, 0));
  const where = listed([...new Set(sites.map(({ node }) => name(node)))]);
  const proof = least ? "No less will do." : "Less may do.";
  return `The whole scenario has a plan with ${total} more filtering, at ${where}${withUpgrades ? ", and wider links" : ""}. ${proof}`;
}

function largestUpgrade([{ from, to, bandwidth }, ...others]: LinkUpgrade[], scenario: Scenario): string {
  const name = nodeNamer(scenario);
  const rest = others.length > 0 ? `, and no more than that on ${plural(others.length, "other link")}` : "";
  return `The remedy found is ${formatRate(bandwidth)} more bandwidth on ${name(from)} → ${name(to)}${rest}.`;
}

export function tooLarge(method: Method, of: "routes" | "coefficients", count: number): LimitError {
  const remedy = "Use `method: lazy` or auto, which reach the same optimum";
  return new LimitError(
    of === "routes"
      ? `The attacks have more than ${formatNumber(count)} routes, too many to list. ${remedy}, or raise \`maxRoutes\`.`
      : `The ${method} model would have ${formatNumber(count)} coefficients, more than the solver can hold. ${remedy}.`,
  );
}
