import type { Link, Scenario } from "../../domain/scenario.js";
import { Findings } from "../../read/findings.js";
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
  const links = distinctLinks(scenario);
  return links.length === scenario.links.length ? scenario : { ...scenario, links };
}

function distinctLinks({ nodes, links, directed }: Scenario): Link[] {
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const pairs = new Map<number, Link>();
  for (const link of links) {
    const [from, to] = [indexes.get(link.from) ?? 0, indexes.get(link.to) ?? 0];
    if (from === to) continue;
    const key = directed || from < to ? from * nodes.length + to : to * nodes.length + from;
    const twin = pairs.get(key);
    const sum = twin && (twin.bandwidth ?? Infinity) + (link.bandwidth ?? Infinity);
    pairs.set(key, twin ? { ...twin, bandwidth: sum === Infinity ? undefined : sum } : link);
  }
  return [...pairs.values()];
}
