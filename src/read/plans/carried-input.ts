import type { CarriedInput } from "../../domain/carried-input.js";
import type { Scenario } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { LIMITS, tooMany } from "../limits.js";
import { readRouteKeys } from "../links/route-keys.js";
import { readAttackList } from "../scenario/attacks.js";
import { NodeSets } from "../threats/node-sets.js";
import { readSurvive, readThreatList } from "../threats/threats.js";
import type { Value } from "../value.js";
import { PlanNodeNames } from "./allocation.js";

export function readCarriedInput(result: Value, { nodes }: Scenario): EveryField<CarriedInput> {
  const [attacks, warnings, threats] = [result.at("attacks"), result.at("warnings"), result.at("threats")];
  if (Array.isArray(attacks.data) && attacks.data.length > LIMITS.attacks) attacks.fault(tooMany("attacks"));
  return {
    attacks: attacks.absent ? undefined : readAttackList(attacks, new PlanNodeNames(nodes)),
    warnings: warnings.absent ? undefined : Array.from(warnings.items(), (warning) => warning.text() ?? ""),
    threats: readCarriedThreats(threats, nodes),
    survive: readSurvive(result.at("survive")),
    ...readRouteKeys(result),
    leftOutShare: result.at("leftOutShare").number(0, 1),
  };
}

function readCarriedThreats(value: Value, nodes: Scenario["nodes"]): CarriedInput["threats"] {
  if (Array.isArray(value.data)) return readThreatList(value, new NodeSets(new PlanNodeNames(nodes)));
  return value.flag() === false ? false : undefined;
}
