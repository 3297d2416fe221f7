import { type CarriedInput, scenarioFor } from "../domain/carried-input.js";
import type { Scenario } from "../domain/scenario.js";
import { plural } from "../domain/text/format.js";
import { readDocument } from "../read/documents/document.js";
import { Findings } from "../read/findings.js";
import { readScenario } from "../read/scenario.js";
import type { Value } from "../read/value.js";
import { note, warn } from "./output.js";

/**
 * Reads a saved result with `planIn` or `resultIn`, and the scenario to judge it by, and prints the warnings of both.
 * Attacks that the result carries replace the scenario's, which are then not read, as in `plan --flows`, unless
 * `attacks` asks for the scenario's.
 */
export async function readWithScenario<Result extends CarriedInput>(
  scenarioFile: string,
  planFile: string,
  read: (document: Value, scenario: Scenario) => Result,
  attacks: "plan" | "scenario" = "plan",
): Promise<{ scenario: Scenario; result: Result }> {
  const findings = new Findings();
  const document = await findings.attempt(() => readDocument(planFile, findings));
  const skipAttacks = attacks === "plan" && document?.at("attacks").absent === false;
  const own = await readScenario(scenarioFile, { skipAttacks });
  if (!document) findings.throwIfFaulty();
  const result = read(document as Value, own);
  const scenario = scenarioFor(own, skipAttacks ? result : { ...result, attacks: undefined });
  warn(scenario.warnings);
  if (skipAttacks && result.attacks) {
    note(`Using the ${plural(result.attacks.length, "attack")} that ${planFile} carries, and none of the scenario's.`);
  }
  if (result.threats) {
    note(`Using the ${plural(result.threats.length, "threat")} that ${planFile} carries, and none of the scenario's.`);
  }
  if (result.threats === false && own.threats?.length) {
    note(`Leaving aside the scenario's ${plural(own.threats.length, "threat")}, as ${planFile} did with --no-threats.`);
  }
  if (result.survive !== undefined && result.survive !== (own.survive ?? 0)) {
    note(`Using --survive ${result.survive}, as ${planFile} did, and not the scenario's ${own.survive ?? 0}.`);
  }
  return { scenario, result };
}
