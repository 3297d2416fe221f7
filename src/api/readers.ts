// The readers as the library exports them: each checks its arguments first.
import { InputError } from "../domain/errors.js";
import type { PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import * as flows from "../read/flows/attacks.js";
import * as plans from "../read/plan-file.js";
import * as scenarios from "../read/scenario.js";
import * as topologies from "../read/topology.js";
import { checkOptions, checkPath, FLAG, SIGNAL, TEXT } from "./arguments/options.js";
import { checkScenario } from "./arguments/scenario.js";

/** Reads a scenario file, and the files that it names. */
export async function readScenario(path: string, options: scenarios.ReadScenarioOptions = {}): Promise<Scenario> {
  checkPath(path);
  checkOptions(options, { skipAttacks: FLAG, skipThreats: FLAG });
  return scenarios.readScenario(path, options);
}

/** Reads what a scenario file would hold: a `ScenarioFile`, or its text in YAML or JSON. */
export async function parseScenario(data: unknown, options: scenarios.ParseScenarioOptions = {}): Promise<Scenario> {
  checkOptions(options, { folder: TEXT, files: FLAG });
  return scenarios.parseScenario(data, options);
}

/** Reads a topology as a scenario with no filters and no attacks. Several files are one network. */
export async function readTopology(path: string | string[]): Promise<Scenario> {
  for (const file of [path].flat()) checkPath(file);
  return topologies.readTopology(path);
}

/** Reads a plan, and holds its shape and its names to the scenario. Whether the plan is sound is for `verify` to say. */
export async function readPlan(
  path: string,
  scenario: Scenario,
  options: plans.ReadPlanOptions = {},
): Promise<PlanInput> {
  checkPath(path);
  checkOptions(options, { placementsOnly: FLAG });
  return plans.readPlan(path, checkScenario(scenario), options);
}

/**
 * Finds the attacks in an export of nfdump, goflow2 or pmacct: the peak rate from each node with exporters to each
 * node with prefixes. `source` is a path, `-` for standard input, or the content as it arrives.
 */
export async function readAttacks(
  source: string | AsyncIterable<Uint8Array | string>,
  scenario: Scenario,
  options: flows.FlowOptions = {},
): Promise<flows.FlowAttacks> {
  if (typeof source !== "object" || source === null) checkPath(source);
  else if (ArrayBuffer.isView(source) || !(Symbol.asyncIterator in source || Symbol.iterator in source)) {
    throw new InputError("The flow export is neither a path nor a stream. Give one of them.");
  }
  checkOptions(options, { byVector: FLAG, signal: SIGNAL });
  return flows.readAttacks(source, checkScenario(scenario), options);
}
