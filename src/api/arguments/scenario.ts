import type { Scenario } from "../../domain/scenario.js";
import { Findings } from "../../read/findings.js";
import { mergeLinks } from "../../read/links/merge-links.js";
import { checkResolvedScenario } from "../../read/resolved-scenario.js";
import { Value } from "../../read/value.js";

/** Runs `check` on an argument, and throws every fault that it notes, each with its place under `name`. */
export function checkArgument(name: string, data: unknown, check: (value: Value) => void): void {
  const value = new Value({ [name]: data }, {}, new Findings()).at(name);
  if (data instanceof Promise) value.fault("is a promise. Await it first.");
  else check(value);
  value.findings.throwIfFaulty();
}

/**
 * Refuses a scenario that is not well formed, in linear time. The caller's own fields are passed over.
 * Gives the scenario to work on, in which parallel links are one and self-loops are gone, as in a file.
 */
export function checkScenario(scenario: Scenario, name = "scenario"): Scenario {
  checkArgument(name, scenario, (value) => {
    if (value.at("nodes").absent && !value.at("network").absent) {
      value.fault("has the form of a scenario file. Pass it through parseScenario first.");
    } else checkResolvedScenario(value, { ownFields: true });
  });
  return withDistinctLinks(scenario);
}

function withDistinctLinks(scenario: Scenario): Scenario {
  const { nodes, directed } = scenario;
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const indexOf = (id: string): number => indexes.get(id) as number;
  const pairs = new Set<number>();
  for (const link of scenario.links) {
    const [from, to] = [indexOf(link.from), indexOf(link.to)];
    if (from !== to) pairs.add(directed || from < to ? from * nodes.length + to : to * nodes.length + from);
  }
  if (pairs.size === scenario.links.length) return scenario;
  const listed = scenario.links.map((link) => ({ ...link, from: indexOf(link.from), to: indexOf(link.to), directed }));
  return { ...scenario, links: mergeLinks([...indexes.keys()], undefined, listed, { directed }, new Findings()) };
}
