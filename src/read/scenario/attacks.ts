import { quoted } from "../../domain/numerals.js";
import type { Attack } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { statedKeys } from "../../domain/scenario-fields.js";
import { readPacketMix } from "../threats/packet-mix.js";
import { defined, type Value } from "../value.js";
import type { NodeNames } from "./node-names.js";

const ATTACK_KEYS = statedKeys("attacks");

export function readAttackList(list: Value | undefined, names: NodeNames): Attack[] {
  return readAttacksIn(list?.items() ?? [], names);
}

export function readAttacksIn(items: Iterable<Value>, names: NodeNames): Attack[] {
  const attacks: Attack[] = [];
  const ids = new Set<string>();
  for (const item of items) {
    // A table's columns are checked by its header, and may include the incident.
    if (!item.source.isTable && !item.isMap(ATTACK_KEYS)) continue;
    const id = item.at("id").text() ?? "";
    if (id && ids.has(id)) item.at("id").fault(`the attack ${quoted(id)} is listed twice. Give each its own id.`);
    ids.add(id);
    const source = names.resolveId(item.need("source", "the node where the attack enters")) ?? "";
    const target = names.resolveId(item.need("target", "the node that is attacked")) ?? "";
    const rate = item.need("rate", "the attack's rate, such as 35 Gbps").rate();
    attacks.push(
      defined({
        id,
        source,
        sources: undefined,
        target,
        rate: rate ?? 0,
        ...readPacketMix(item, rate),
      } satisfies EveryField<Attack>),
    );
  }
  attacks.forEach((attack, index) => {
    if (attack.id) return;
    attack.id = `a${index + 1}`;
    for (let again = 2; ids.has(attack.id); again++) attack.id = `a${index + 1}-${again}`;
  });
  return attacks;
}
