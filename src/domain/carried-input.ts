import type { Attack, Scenario, Threat } from "./scenario.js";

const OVERRULED = ["survive", "routing", "failures", "protect", "linkPenalty"] as const;
type Overruled = Pick<Scenario, (typeof OVERRULED)[number]>;

/** What a result was made for, where that is not what the scenario asks. Each key overrules the scenario's. */
export interface Scope extends Overruled {
  /** Set where the scenario's threats were left aside. Nothing is promised of them. */
  threats?: false;
}

/** What a result keeps of its input, so that whoever reads it later knows what it was made for. */
export interface CarriedInput extends Omit<Scope, "threats"> {
  /** As in `Scope`, or the threats that it was made for, where a batch varied the scenario's. They replace those. */
  threats?: false | Threat[];
  /** The attacks that it was made for, where they are not the scenario file's. They replace those in every check. */
  attacks?: Attack[];
  /** What was doubtful in the input. */
  warnings?: string[];
  /** The share of a flow export's bytes, from 0 to 1, that is in no attack. Nothing is promised of it. */
  leftOutShare?: number;
}

/** The scenario to judge a result by: with the attacks and the scope that the result carries, and the warnings of both. */
export function scenarioFor(scenario: Scenario, carried: CarriedInput): Scenario {
  const { attacks, warnings, threats } = carried;
  const overruled = overruledBy(carried);
  if (!attacks && !warnings && threats === undefined && Object.keys(overruled).length === 0) return scenario;
  return {
    ...scenario,
    attacks: attacks ?? scenario.attacks,
    ...(threats !== undefined && { threats: threats || undefined }),
    ...overruled,
    warnings: [...new Set([...(scenario.warnings ?? []), ...(warnings ?? [])])],
  };
}

/** What a result carries of these options. It is empty where they leave the scenario as it is. */
export function scopeOf(options: Overruled & { threats?: boolean }): Scope {
  return { ...(options.threats === false && { threats: false }), ...overruledBy(options) };
}

function overruledBy(given: Overruled): Overruled {
  return Object.fromEntries(OVERRULED.flatMap((key) => (given[key] === undefined ? [] : [[key, given[key]]])));
}
