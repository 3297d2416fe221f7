import type { Attack } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { statedKeys } from "../../domain/scenario-fields.js";
import { quoted } from "../../domain/text/numerals.js";
import { NodeSets } from "../threats/node-sets.js";
import { readPacketMix } from "../threats/packet-mix.js";
import { defined, type Value } from "../value.js";
import type { NodeNames } from "./node-names.js";

const ATTACK_KEYS = statedKeys("attacks");

/** `sets` knows the classes that `sources` may name. */
export function readAttackList(list: Value | undefined, names: NodeNames, sets = new NodeSets(names)): Attack[] {
  return readAttacksIn(list?.items() ?? [], sets);
}

export function readAttacksIn(items: Iterable<Value>, sets: NodeSets): Attack[] {
  const attacks: Attack[] = [];
  const ids = new Set<string>();
  for (const item of items) {
    // A table's columns are checked by its header, and may include the incident.
    if (!item.source.isTable && !item.isMap(ATTACK_KEYS)) continue;
    const id = item.at("id").text() ?? "";
    if (id && ids.has(id)) item.at("id").fault(`the attack ${quoted(id)} is listed twice. Give each its own id.`);
    ids.add(id);
    const ingress = readIngress(item, sets);
    const target = sets.names.resolveId(item.need("target", "the node that is attacked")) ?? "";
    const rate = item.need("rate", "the attack's rate, such as 35 Gbps").rate();
    const attack = { id, ...ingress, target, rate: rate ?? 0, ...readPacketMix(item, rate) };
    attacks.push(defined(attack satisfies EveryField<Attack>));
  }
  attacks.forEach((attack, index) => {
    if (attack.id) return;
    attack.id = `a${index + 1}`;
    for (let again = 2; ids.has(attack.id); again++) attack.id = `a${index + 1}-${again}`;
  });
  return attacks;
}

/** A list of one source is that source. Both keys may be given only as a resolved attack has them. */
function readIngress(item: Value, sets: NodeSets): { source: string; sources: string[] | undefined } {
  const [one, several] = [item.at("source"), item.at("sources")];
  if (several.absent) {
    const stated = item.need("source", "the node where the attack enters, or under sources all where it may");
    return { source: sets.names.resolveId(stated) ?? "", sources: undefined };
  }
  const sources = sets.read(several);
  if (!one.absent && one.data !== sources[0]) one.fault(`${one.shown} is given beside sources. Keep one of the two.`);
  return { source: sources[0] ?? "", sources: sources.length > 1 ? sources : undefined };
}
