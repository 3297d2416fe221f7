import type { FaultCode } from "../domain/errors.js";
import { listed } from "../domain/text/format.js";
import { quoted } from "../domain/text/numerals.js";
import { type Parsed, parseRate } from "../domain/text/rates.js";
import { parseAmount, parseNumber } from "./amounts.js";
import type { Findings, Path, Source } from "./findings.js";
import { LIMITS } from "./limits.js";
import { nearest } from "./nearest.js";
import { parsePacketRate, parsePacketSize } from "./packet-units.js";

export function isRecord(data: unknown): data is Record<string, unknown> {
  return Object.prototype.toString.call(data) === "[object Object]";
}

export const UNLIMITED = /^(unlimited|\+?\.?inf(inity)?|∞)$/i;

/**
 * A part of a document, which knows its place. Each way of reading it gives undefined if it is absent,
 * or else if it is wrong, which is noted as a fault.
 */
export class Value {
  constructor(
    readonly data: unknown,
    readonly source: Source,
    readonly findings: Findings,
    private readonly parent?: Value,
    readonly key?: string | number,
  ) {}

  get absent(): boolean {
    return this.data === undefined || this.data === null || this.data === "";
  }

  get path(): Path {
    return this.parent && this.key !== undefined ? [...this.parent.path, this.key] : [];
  }

  get shown(): string {
    if (typeof this.data === "string") return quoted(this.data);
    if (Array.isArray(this.data)) return "a list";
    if (isRecord(this.data)) return "a map";
    return this.data instanceof Object ? "an object" : String(this.data);
  }

  at(key: string | number): Value {
    const holder = this.data as Record<string | number, unknown>;
    const found = typeof holder === "object" && holder !== null && Object.hasOwn(holder, key);
    return new Value(found ? holder[key] : undefined, this.source, this.findings, this, key);
  }

  fault(message: string, code?: FaultCode): undefined {
    this.findings.addAt(this.source, this.path, message, code);
    return undefined;
  }

  /** The value at `key`, with a fault if there is none. */
  need(key: string, example: string): Value {
    const value = this.at(key);
    if (value.absent) value.fault(`is missing. Give ${example}.`, "missing-key");
    return value;
  }

  /** Whether this is a map. With `known`, any other key is a fault. */
  isMap(known?: readonly string[]): boolean {
    if (!isRecord(this.data)) {
      const keys = known ? ` with the keys ${listed([...known], 12)}` : "";
      this.fault(`${this.absent ? "nothing" : this.shown} is not a map. Write { key: value }${keys}.`);
      return false;
    }
    if (known) for (const key of Object.keys(this.data)) if (!known.includes(key)) this.unknownKey(key, known);
    return true;
  }

  private unknownKey(key: string, known: readonly string[]): void {
    const value = this.at(key);
    if (this.findings.full) return void value.fault("");
    if (/^\d/.test(key) && value.absent) {
      // In { rate: 1,200 } the comma ends the rate.
      return void this.fault(
        `a comma cuts a number in two, before ${quoted(key)}. Write it with no comma, as in 1200 or 1.2.`,
      );
    }
    const guess = nearest(key, known);
    const remedy = guess ? `Did you mean "${guess}"?` : `The keys here are ${listed([...known], 12)}.`;
    value.fault(`unknown key ${quoted(key)}. ${remedy}`, "unknown-key");
  }

  entries(): [string, Value][] {
    return this.absent || !this.isMap() ? [] : Object.keys(this.data as object).map((key) => [key, this.at(key)]);
  }

  *items(): Generator<Value> {
    if (Array.isArray(this.data)) for (let index = 0; index < this.data.length; index++) yield this.at(index);
    else if (!this.absent) this.fault(`${this.shown} is not a list. Write [first, second].`);
  }

  text(): string | undefined {
    if (this.absent) return undefined;
    if (["string", "number", "boolean", "bigint"].includes(typeof this.data)) return String(this.data);
    return this.fault(`${this.shown} is not text. Write one name, in quotes if it holds brackets, a colon or a comma.`);
  }

  flag(): boolean | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    if (/^(true|false|yes|no)$/i.test(text)) return /^[ty]/i.test(text);
    return this.fault(`${this.shown} is neither true nor false. Write one of them.`);
  }

  oneOf<T extends string>(choices: readonly T[]): T | undefined {
    const text = this.text();
    const choice = choices.find((known) => known === text?.trim().toLowerCase());
    if (text === undefined || choice) return choice;
    return this.fault(`${this.shown} is not known. Write one of ${choices.join(", ")}.`);
  }

  number(least = 0, most: number = LIMITS.number): number | undefined {
    return this.numeric(parseNumber, least, most);
  }

  whole(most: number = LIMITS.number): number | undefined {
    const value = this.number(0, most);
    if (value === undefined || Number.isInteger(value)) return value;
    return this.fault(`${this.shown} is not a whole number. Write one such as ${Math.ceil(value)}.`);
  }

  amount(resource: string): number | undefined {
    return this.numeric((text) => parseAmount(text, resource), 0, LIMITS.number * 1e3);
  }

  /** In Mbps. */
  rate(most: number = LIMITS.number): number | undefined {
    return this.numeric(parseRate, 0, most);
  }

  /** In packets a second. */
  packetRate(): number | undefined {
    return this.numeric(parsePacketRate, 0, LIMITS.packets);
  }

  /** In bytes. */
  packetSize(): number | undefined {
    return this.numeric(parsePacketSize, -Infinity, LIMITS.number);
  }

  /** A rate, or Infinity for `unlimited`. */
  limit(): number | undefined {
    const unlimited = this.data === Infinity || (typeof this.data === "string" && UNLIMITED.test(this.data));
    return unlimited ? Infinity : this.rate();
  }

  private numeric(parse: (text: string) => Parsed<number>, least: number, most: number): number | undefined {
    if (this.absent) return undefined;
    const { data } = this;
    if (typeof data === "object") return this.fault(`${this.shown} is not a number. Write a single one.`);
    const parsed = typeof data === "number" && !Number.isNaN(data) ? { value: data } : parse(String(data));
    if ("fault" in parsed) return this.fault(parsed.fault);
    if (parsed.value < least) return this.fault(`${this.shown} is too small. Give ${least} or more.`);
    if (parsed.value <= most) return parsed.value + 0;
    return this.fault(`${this.shown} is too large. Give at most ${most < 1e10 ? most : most.toExponential(0)}.`);
  }
}

/** Sets a key that is users' text. Plain assignment would let `__proto__` vanish. */
export function setOwn<T>(record: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

/** The same fields, without those that are undefined. */
export function defined<T extends object>(fields: T): T {
  const kept = {} as T;
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept;
}

/** One value stands for a list of one. */
export function oneOrMore(value: Value): Value[] {
  return Array.isArray(value.data) || value.absent ? [...value.items()] : [value];
}
