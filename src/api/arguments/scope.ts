import { type Scope, scenarioFor, scopeOf } from "../../domain/carried-input.js";
import { PROTECTIONS, ROUTINGS, type Scenario } from "../../domain/scenario.js";
import { Findings } from "../../read/findings.js";
import { checkLinks } from "../../read/links/route-keys.js";
import { Value } from "../../read/value.js";
import { AMOUNT, checkOptions, FLAG, oneOf, type Rule, SURVIVE } from "./options.js";

/** Each overrules what the scenario asks of a plan. The result carries the choice, and is judged by it. */
export interface ScopeOptions extends Omit<Scope, "threats"> {
  /** With `false`, plans for the scenario's own attacks alone. */
  threats?: boolean;
}

export const SCOPE_RULES: Record<keyof ScopeOptions, Rule> = {
  threats: FLAG,
  survive: SURVIVE,
  routing: oneOf("The routing", ROUTINGS),
  failures: SURVIVE,
  protect: oneOf("What to protect", PROTECTIONS),
  linkPenalty: AMOUNT,
};

/** What a result carries of these options. Refuses those for which the links lack something. */
export function checkScope(scenario: Scenario, options: ScopeOptions): Scope {
  checkOptions(options, SCOPE_RULES);
  const scope = scopeOf(options);
  if (scope.routing === "igp" && scenario.routingDoubt) scope.routing = "any";
  if (scope.routing === "igp" || scope.protect === "links") {
    const given = new Value(options, {}, new Findings());
    checkLinks(scenarioFor(scenario, scope), given);
    given.findings.throwIfFaulty();
  }
  return scope;
}
