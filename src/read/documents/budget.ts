import type { ListKind } from "../../domain/scenario-fields.js";
import { quoted } from "../../domain/text/numerals.js";
import { LIMITS, TOO_DEEP, TOO_MANY_VALUES, tooMany } from "../limits.js";
import { refusalAt, type TextFile } from "../text/decode.js";

const LIST_KINDS = new Map<string, ListKind>([
  ["nodes", "nodes"],
  ["links", "links"],
  ["edges", "links"],
]);

/** An empty map or list takes the memory of several single values. */
const CONTAINER = 2;

/** Holds a parser to the limits while it reads, before the memory is taken. */
export class Budget {
  private values = 0;

  constructor(private readonly input: TextFile) {}

  open(depth: number, offset: number): void {
    if (depth > LIMITS.depth) throw refusalAt(this.input, offset, TOO_DEEP);
    this.spend(CONTAINER, offset);
  }

  /** For each item of the list at the key `name`. */
  item(name: string, index: number, offset: number): void {
    const kind = index >= LIMITS.nodes ? LIST_KINDS.get(name) : undefined;
    if (kind && index >= LIMITS[kind]) throw refusalAt(this.input, offset, tooMany(kind));
    this.spend(1, offset);
  }

  /** For each key of a map, before it is set. */
  key(map: object, key: string, index: number, offset: number): void {
    if (Object.hasOwn(map, key)) {
      throw refusalAt(this.input, offset, `the key ${quoted(key)} is given twice. Keep one, or join the two.`);
    }
    // A large map is a hash table, at several times the memory for each key.
    this.spend(index < 20 ? 1 : 4, offset);
  }

  spend(values: number, offset: number): void {
    this.values += values;
    if (this.values > LIMITS.values) throw refusalAt(this.input, offset, TOO_MANY_VALUES);
  }
}
