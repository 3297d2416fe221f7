/** What the marks in a written number say. A number such as 1,200 or 1.200 leaves them in doubt. */
export type Marks = "none" | "point" | "comma" | "doubtful-point" | "doubtful-comma";

/** A number at the start of a text, such as "1 200,5 Gbps". */
export interface Numeral {
  /** The number as JavaScript writes it. A doubtful mark is taken as the decimal mark. */
  plain: string;
  marks: Marks;
  /** Whether its digits are grouped by thousands. */
  grouped: boolean;
  unit: string;
}

const LONGEST = 100;
const NUMERAL = /^([+-]?)((?:\d|[.,]\d)(?:\d|[.,'’_ ]\d)*\.?)(e[+-]?\d+)? ?(.*)$/i;
const GROUPED = /^([1-9]\d{0,2}([.,'’_ ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:([.,])(\d+))?$/;

/** With single plain spaces, and ASCII for the full-width characters of East Asian keyboards. */
export function narrowed(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[！-～]/g, (wide) => wide.normalize("NFKC"));
}

/** Splits off a number written with any common decimal mark and thousands separator. */
export function splitNumeral(text: string): Numeral | undefined {
  const match = text.length <= LONGEST ? NUMERAL.exec(narrowed(text).trim().replace(/^−/, "-")) : null;
  if (!match) return undefined;
  const [, sign, digits, exponent = "", unit] = match;
  const numeral = (plain: string, marks: Marks, grouped = false): Numeral => {
    return { plain: sign + plain + exponent, marks, grouped, unit };
  };
  if (/^\d+$/.test(digits)) return numeral(digits, "none");
  if (/^\d*[.,]\d*$/.test(digits)) {
    const mark = digits.includes(",") ? "comma" : "point";
    const doubtful = !exponent && /^[1-9]\d{0,2}[.,]\d{3}$/.test(digits);
    return numeral(digits.replace(",", "."), doubtful ? `doubtful-${mark}` : mark);
  }
  const groups = GROUPED.exec(digits);
  if (!groups) return undefined;
  const [, whole, separator = ",", mark, fraction] = groups;
  if (mark === separator) return undefined;
  const marks = mark === "," || separator === "." ? "comma" : mark === "." || separator === "," ? "point" : "none";
  return numeral(whole.replace(/\D/g, "") + (fraction ? `.${fraction}` : ""), marks, true);
}

/** Why a number with a doubtful mark is refused, and the two ways to write it instead. */
export function twoReadings(text: string, { plain }: Numeral): string {
  const [large, small] = [plain.replace(".", ""), String(Number(plain))];
  const clear = small === plain ? `${plain}0` : small;
  return `${quoted(text)} could mean ${large} or ${small}. Write ${large} or ${clear}.`;
}

/** Multiplies without the noise of binary fractions, so that 1.1 × 1000 is 1100. */
export function scaled(value: number, factor: number): number {
  return factor === 1 ? value : Number((value * factor).toPrecision(15));
}

/** Users' text in a message, cut short if it is long. */
export function quoted(text: string): string {
  return `"${(text.length > 80 ? `${text.slice(0, 77)}...` : text).replaceAll("\n", "\\n")}"`;
}
