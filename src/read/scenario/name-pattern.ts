import { oneOrMore, type Value } from "../value.js";

/**
 * A pattern for a whole name, ignoring case. `*` is any text, as little as will do, `?` is one character, and round
 * brackets mark a part. It is no regular expression, since one of those can take for ever on a short name.
 */
export class NamePattern {
  /** The stretches between stars. */
  private readonly pieces: string[];
  /** Where each bracket is: in which piece, and how far into it. */
  private readonly brackets: [piece: number, offset: number][] = [];

  constructor(readonly text: string) {
    this.pieces = text.split("*").map((piece, index) => {
      const parts = piece.split(/[()]/);
      let offset = 0;
      for (const part of parts.slice(0, -1)) {
        offset += part.length;
        this.brackets.push([index, offset]);
      }
      return lowered(parts.join(""));
    });
  }

  /** The part of `name` in brackets, or all of it if there are none. Undefined if it does not fit. */
  partOf(name: string): string | undefined {
    const [text, starts, last] = [lowered(name), [] as number[], this.pieces.length - 1];
    let at = 0;
    for (const [index, piece] of this.pieces.entries()) {
      const latest = text.length - piece.length;
      if (index === last && index > 0) at = Math.max(at, latest);
      else if (index > 0) while (at < latest && !fitsAt(text, piece, at)) at++;
      if (at > latest || !fitsAt(text, piece, at)) return undefined;
      starts.push(at);
      at += piece.length;
    }
    if (at < text.length) return undefined;
    return name.slice(...this.brackets.map(([piece, offset]) => starts[piece] + offset));
  }
}

/** Keeps the length, which the lower case of İ does not. */
function lowered(text: string): string {
  return text.replaceAll("İ", "i").toLowerCase();
}

function fitsAt(text: string, piece: string, at: number): boolean {
  for (let index = 0; index < piece.length; index++)
    if (piece[index] !== "?" && piece[index] !== text[at + index]) return false;
  return true;
}

/** With `marked`, each must have one pair of brackets. */
export function readPatterns(list: Value, marked: boolean): { pattern: NamePattern; value: Value }[] {
  return oneOrMore(list).flatMap((value) => {
    const text = value.text() ?? "";
    if ((marked ? /^[^()]*\([^()]+\)[^()]*$/ : /^[^()]+$/).test(text) && !/[\\^$[\]|]/.test(text))
      return { pattern: new NamePattern(text), value };
    const form = marked
      ? 'one pair of round brackets for the name of the site, as in "(*)-*"'
      : 'no brackets, as in "*-core*"';
    return (
      value.fault(`${value.shown} is not a pattern. Write * for any text, ? for one character, and ${form}.`) ?? []
    );
  });
}
