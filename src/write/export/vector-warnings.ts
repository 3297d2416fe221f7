import { sharesTime } from "../../domain/packets.js";
import { nodeName, type Scenario } from "../../domain/scenario.js";
import { listed } from "../../domain/text/format.js";
import { destinationsOf } from "./destinations.js";

/** Says how limits treat the attacks' vectors, where that is not plain. */
export function vectorWarnings(scenario: Scenario): string[] {
  if (scenario.attacks.every(({ vector }) => vector === undefined)) return [];
  if (!sharesTime(scenario)) return ["No filter has packets or stops, so a target's limit covers all of its vectors."];
  const mixed = destinationsOf(scenario).filter(({ exceptVectors }) => exceptVectors);
  if (mixed.length === 0) return [];
  return [
    `Some attacks on ${listed(mixed.map(({ target }) => nodeName(target)))} have a vector and others have none. ` +
      "The limit without a vector is for traffic of none of the vectors named for that target. If such an attack " +
      "may be of one of them, give it that vector and plan again.",
  ];
}
