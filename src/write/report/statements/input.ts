// What every verdict says of its input. Each says only what is proved, and gives a file's own claims as the file's.
import type { CarriedInput } from "../../../domain/carried-input.js";
import { threatsOf, wholeRateOf } from "../../../domain/cases.js";
import type { Scenario } from "../../../domain/scenario.js";
import { plural } from "../../../domain/text/format.js";
import { leftOutCaveat } from "../../caveats.js";
import { printable } from "../../terminal-text.js";
import type { Statement } from "../data.js";
import { shortRate } from "../short-rate.js";

export type Figure = Statement["figures"][number];

/** Of the largest threat, or of the scenario's own attacks together. */
export function largestRate(scenario: Scenario): number {
  return threatsOf(scenario).reduce((most, threat) => Math.max(most, wholeRateOf(threat)), 0);
}

export function attackFigure(scenario: Scenario): Figure {
  const { attacks, threats = [] } = scenario;
  const value = shortRate(largestRate(scenario));
  if (threats.length > 0) {
    const own = attacks.length > 0 ? ", and the scenario's own attacks" : "";
    return { name: "Largest threat", value, detail: `of ${plural(threats.length, "threat")}${own}` };
  }
  const targets = new Set(attacks.map(({ target }) => target));
  return {
    name: "Attack traffic",
    value,
    detail: `${plural(attacks.length, "attack")} on ${plural(targets.size, "target")}`,
  };
}

export function inputCaveats({ warnings = [] }: Scenario, { leftOutShare }: CarriedInput): string[] {
  return [...leftOutCaveat(leftOutShare), ...warnings.map((warning) => `Warning: ${printable(warning)}`)];
}
