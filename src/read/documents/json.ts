import { quoted } from "../../domain/text/numerals.js";
import { refusalAt, type TextFile } from "../text/decode.js";
import { setOwn } from "../value.js";
import { Budget } from "./budget.js";
import { found, type Wanted } from "./wanted.js";

const PLAIN_STRING = /"[^"\\\n]*"/y;
const WORD = /-?(?:\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|Infinity)|true|false|null|NaN/y;
const WORDS: Record<string, unknown> = { true: true, false: false, null: null };

/**
 * Parses JSON, with the comments and last commas that editors allow. Unlike `JSON.parse` it refuses a repeated key,
 * and keeps as text any number that would not print as it was typed, such as the id 1.10.
 */
export function parseJson(input: TextFile, wantedRoot?: Wanted): unknown {
  const { text } = input;
  const budget = new Budget(input);
  let at = 0;

  function expected(what: string): Error {
    const seen = at < text.length ? quoted(text.slice(at, at + 20).split("\n")[0]) : "the end of the file";
    const remedy =
      at < text.length ? "Check the commas, quotes and brackets here." : "It may be cut short: copy it again.";
    return refusalAt(input, at, `not valid JSON: expected ${what}, but found ${seen}. ${remedy}`);
  }

  /** Moves to the next character that counts, and gives it. */
  function next(): string | undefined {
    for (;;) {
      let code = text.charCodeAt(at);
      while (code === 32 || code === 10 || code === 9 || code === 0xa0) code = text.charCodeAt(++at);
      const close = code !== 47 ? "" : text[at + 1] === "/" ? "\n" : text[at + 1] === "*" ? "*/" : "";
      if (!close) return text[at];
      const end = text.indexOf(close, at + 2);
      at = end < 0 ? text.length : end + close.length;
    }
  }

  function string(): string {
    const start = at;
    PLAIN_STRING.lastIndex = at;
    if (PLAIN_STRING.test(text)) {
      at = PLAIN_STRING.lastIndex;
      return text.slice(start + 1, at - 1);
    }
    for (at++; at < text.length && text[at] !== '"' && text[at] !== "\n"; at++) if (text[at] === "\\") at++;
    try {
      return JSON.parse(text.slice(start, ++at));
    } catch {
      at = start;
      throw expected("text in double quotes on one line, with each backslash doubled");
    }
  }

  function more(close: string): boolean {
    const seen = next();
    if (seen === ",") at++;
    else if (seen !== close) throw expected(`"," or "${close}"`);
    return seen === "," && next() !== close;
  }

  function map(depth: number, wanted?: Wanted): unknown {
    const result: Record<string, unknown> = {};
    for (let index = 0, going = next() !== "}"; going; going = more("}")) {
      if (text[at] !== '"') throw expected("a key in double quotes");
      const start = at;
      const key = string();
      budget.key(result, key, index++, start);
      if (next() !== ":") throw expected('":"');
      at++;
      setOwn(result, key, value(key, depth, wanted && found(wanted, key, start)));
    }
    at++;
    return result;
  }

  function list(name: string, depth: number, wanted?: Wanted): unknown {
    const result: unknown[] = [];
    for (let going = next() !== "]"; going; going = more("]")) {
      budget.item(name, result.length, at);
      const item = value("", depth, wanted && found(wanted, result.length, at));
      // A search for places needs no second copy of the data.
      result.push(wantedRoot ? null : item);
    }
    at++;
    // A list that has grown holds room for more.
    return result.length < 16 ? result.slice() : result;
  }

  function value(name: string, depth: number, wanted?: Wanted): unknown {
    const first = next();
    if (first === '"') return string();
    if (first === "{" || first === "[") {
      budget.open(depth + 1, at++);
      return first === "{" ? map(depth + 1, wanted) : list(name, depth + 1, wanted);
    }
    WORD.lastIndex = at;
    if (!WORD.test(text)) throw expected("a value");
    const word = text.slice(at, WORD.lastIndex);
    at = WORD.lastIndex;
    if (first === "t" || first === "f" || first === "n") return WORDS[word];
    const number = Number(word);
    return String(number) === word ? number : word;
  }

  const result = value("", 0, wantedRoot);
  if (next() !== undefined) throw expected("the end of the file");
  return result;
}
