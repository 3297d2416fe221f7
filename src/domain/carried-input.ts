import type { Attack, Scenario } from "./scenario.js";

/** What a result keeps of its input, so that whoever reads it later knows what it was made for. */
export interface CarriedInput {
  /** The attacks that it was made for, where they are not the scenario file's. They replace those in every check. */
  attacks?: Attack[];
  /** What was doubtful in the input. */
  warnings?: string[];
  /** The share of a flow export's bytes, from 0 to 1, that is in no attack. Nothing is promised of it. */
  leftOutShare?: number;
}

/** The scenario to judge a result by: with the attacks that the result carries, and the warnings of both. */
export function scenarioFor(scenario: Scenario, { attacks, warnings }: CarriedInput): Scenario {
  if (!attacks && !warnings) return scenario;
  return {
    ...scenario,
    attacks: attacks ?? scenario.attacks,
    warnings: [...new Set([...(scenario.warnings ?? []), ...(warnings ?? [])])],
  };
}
