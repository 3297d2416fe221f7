import { isOpen } from "../domain/cases.js";
import { InputError } from "../domain/errors.js";
import type { Attack, OpenThreat, Scenario } from "../domain/scenario.js";
import type { BatchOptions } from "./types.js";

/** One of the questions that a batch asks of a scenario. */
export interface Variant {
  target?: string;
  targetLabel?: string;
  scale?: number;
  /** Set where `target` is what the user typed, and names no one node. */
  fault?: string;
}

export function variantsOf(scenario: Scenario, { eachTarget, scale: factors }: BatchOptions): Variant[] {
  let aims: Variant[] = [{}];
  if (eachTarget === true) aims = scenario.nodes.map(({ id, label }) => ({ target: id, targetLabel: label }));
  else if (eachTarget) aims = eachTarget.map((reference) => aimAt(scenario, reference));
  const distinct = new Map(aims.map((aim) => [aim.target, aim]));
  const scales = [...new Set(factors ?? [undefined])];
  return [...distinct.values()].flatMap((aim) => scales.map((scale) => ({ ...aim, scale })));
}

function aimAt({ nodes }: Scenario, reference: string): Variant {
  const exact = nodes.find(({ id }) => id === reference);
  const found = exact ? [exact] : nodes.filter(({ label }) => label?.toLowerCase() === reference.toLowerCase());
  if (found.length === 1) return { target: found[0].id, targetLabel: found[0].label };
  const cause = found.length === 0 ? "no node is called" : `${found.length} nodes have the label`;
  const fault = `\`eachTarget\`: ${cause} "${reference}". Give an id from those that "scrubplan inspect" lists.`;
  return { target: reference, fault };
}

export function variantName(name: string, { target, scale }: Variant): string {
  return `${name}${target === undefined ? "" : `.to-${target}`}${scale === undefined ? "" : `.x${scale}`}`;
}

export function applyVariant(scenario: Scenario, { target, scale, fault }: Variant): Scenario {
  if (fault) throw new InputError(fault);
  /** Packets grow with the rate, so their size stays. */
  function grown<Flood extends Attack | OpenThreat>(flood: Flood, what: string): Flood {
    if (scale === undefined) return flood;
    const times = (amount: number): number => {
      // 15 digits drop the noise of binary fractions, so that 3 × 0.1 is 0.3.
      const product = Number((amount * scale).toPrecision(15));
      if (product < Infinity) return product;
      throw new InputError(`\`scale\`: ${scale} makes ${what} "${flood.id}" too large. Use less.`);
    };
    return { ...flood, rate: times(flood.rate), ...(flood.packets !== undefined && { packets: times(flood.packets) }) };
  }
  const varied = (attacks: Attack[]): Attack[] =>
    attacks.map((attack) => ({ ...grown(attack, "attack"), target: target ?? attack.target }));
  const threats = scenario.threats?.map((threat) =>
    isOpen(threat)
      ? { ...grown(threat, "threat"), targets: target === undefined ? threat.targets : [target] }
      : { ...threat, attacks: varied(threat.attacks) },
  );
  return { ...scenario, attacks: varied(scenario.attacks), ...(threats && { threats }) };
}
