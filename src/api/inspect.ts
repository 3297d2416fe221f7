import type { Scenario } from "../domain/scenario.js";
import { readScenarioOrTopology } from "../read/topology.js";
import { checkPath } from "./arguments/options.js";

/** What is read from a scenario or a topology. A topology has no filters and no attacks. */
export async function inspect(path: string): Promise<Scenario> {
  checkPath(path);
  return readScenarioOrTopology(path);
}
