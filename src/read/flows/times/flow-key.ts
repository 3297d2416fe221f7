import { emptyAddress, parseAddress } from "../address.js";
import type { Field, Layout, Row } from "../collectors.js";
import { addressIn, hasAny, isEgress, valueIn } from "../record-fields.js";
import { decimalOf, textOf } from "../values.js";

const NINE = "9".charCodeAt(0);
const address = emptyAddress();
/** Two hashes of 32 bits, since one would collide among the records of a single export. */
const state = new Int32Array(2);

/** A hash of 53 bits that the records of one flow share. */
export function flowKey(row: Row, layout: Layout, exporter: number): number {
  state[0] = state[1] = 1;
  mix(exporter);
  mix(Number(isEgress(row, layout)));
  mixAddress(row, layout.origin);
  mixAddress(row, layout.destination);
  mixValue(row, layout.input);
  mixValue(row, layout.originPort);
  mixValue(row, layout.destinationPort);
  mixValue(row, layout.protocol);
  return (state[0] >>> 11) * 2 ** 32 + (state[1] >>> 0);
}

/** Whether the record has the fields that tell its flow from others to the same address. */
export function namesItsFlow(row: Row, layout: Layout): boolean {
  return hasAny(row, layout.origin) && hasAny(row, layout.originPort) && hasAny(row, layout.destinationPort);
}

function mix(value: number): void {
  const one = Math.imul(state[0] ^ value, 0x9e3779b1);
  const other = Math.imul(state[1] ^ value, 0x85ebca6b);
  state[0] = one ^ (one >>> 15);
  state[1] = other ^ (other >>> 13);
}

function mixAddress(row: Row, fields: Field[]): void {
  const text = addressIn(row, fields);
  if (typeof text !== "string") mix(text.value);
  else if (parseAddress(text, address)) {
    const { groups, bits } = address;
    for (let group = 0; group < bits / 16; group += 2) mix((groups[group] << 16) | groups[group + 1]);
  }
}

/** A number counts the same as a cell and as text. */
function mixValue(row: Row, fields: Field[]): void {
  const value = valueIn(row, fields) ?? 0;
  // Most text here is a protocol's name, which is not worth trying as a number.
  const number = typeof value === "string" && value.charCodeAt(0) > NINE ? Number.NaN : decimalOf(value);
  if (number >= 0) mix(number);
  else for (let at = 0, text = textOf(value); at < text.length; at++) mix(text.charCodeAt(at));
}
