import { decimalOf, digitsIn, plainDecimal } from "../values.js";
import { HOUR } from "./limits.js";

/** Spreadsheets count days from 1900. Taken for seconds, such numbers would put all traffic into one instant. */
const SERIAL_DATES = { from: 36_500, to: 73_000 };

/** Milliseconds since 1970: 0 where the collector had no time, and NaN for no time at all. No zone means UTC. */
export function timeOf(value: unknown, ticksPerMillisecond?: number): number {
  const text = typeof value === "string" ? value : undefined;
  if (text !== undefined && text.length > 7 && (text[7] === "-" || text[7] === "/"))
    return unlessUnset(calendarTimeOf(text));
  // Text such as 1.78E+09 is not taken: a spreadsheet has rounded the time away.
  const ticks = text === undefined ? decimalOf(value) : plainDecimal(text);
  if (text !== undefined && Number.isNaN(ticks)) return respelledTimeOf(text);
  if (ticksPerMillisecond === undefined && ticks >= SERIAL_DATES.from && ticks < SERIAL_DATES.to) return Number.NaN;
  // Since 1973, a count of seconds, milliseconds, microseconds or nanoseconds can be told by its size.
  const unit = ticksPerMillisecond ?? (ticks < 1e11 ? 1e-3 : ticks < 1e14 ? 1 : ticks < 1e17 ? 1e3 : 1e6);
  return ticks / unit < 1e14 ? Math.round(ticks / unit) : Number.NaN;
}

/** Collectors print a missing time as the start of 1970 in their own zone. */
function unlessUnset(time: number): number {
  return Math.abs(time) <= 14 * HOUR && time % (HOUR / 4) === 0 ? 0 : time;
}

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const LOCAL = /^(\d\d?)([./ -])(\d\d?|[a-z]{3,9})\2(\d{4}),? (\d\d?)(:\d\d:\d\d(?:[.,]\d+)?)\s?([ap]m)?$/i;

/** A time as a spreadsheet saves it again, unless its day and month could be swapped. */
function respelledTimeOf(text: string): number {
  if (/^\d{9,},\d+$/.test(text)) return timeOf(text.replace(",", "."));
  const [, first, separator, second, year, hour, rest, half] = LOCAL.exec(text) ?? [];
  if (first === undefined) return Number.NaN;
  const named = MONTHS.indexOf(second.slice(0, 3).toLowerCase()) + 1;
  let [day, month] = [Number(first), named || Number(second)];
  if (month > 12) [day, month] = [month, day];
  if (!named && separator !== "." && day <= 12 && day !== month) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const [mm, dd, hh] = [month, day, hours].map((part) => String(part).padStart(2, "0"));
  return unlessUnset(calendarTimeOf(`${year}-${mm}-${dd} ${hh}${rest}`));
}

const CALENDAR = /^\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?$/;
/** How nfdump prints a missing time from version 1.7.5. */
const NO_DATE = /^0000-00-00[ T0:.]*$/;

/** Records come in runs of one date. */
const lastDay = { date: 0, midnight: Number.NaN };

function calendarTimeOf(text: string): number {
  if (!CALENDAR.test(text)) return NO_DATE.test(text) ? 0 : Number.NaN;
  const year = digitsIn(text, 0, 4);
  const month = digitsIn(text, 5, 7);
  const day = digitsIn(text, 8, 10);
  const date = year * 1e4 + month * 100 + day;
  if (date === 0) return 0;
  if (date !== lastDay.date) {
    const midnight = new Date(Date.UTC(year, month - 1, day));
    lastDay.date = date;
    lastDay.midnight = midnight.getUTCMonth() === month - 1 ? midnight.getTime() : Number.NaN;
  }
  const hours = digitsIn(text, 11, 13);
  const minutes = digitsIn(text, 14, 16);
  const seconds = digitsIn(text, 17, 19);
  if (hours > 23 || minutes > 59 || seconds > 60) return Number.NaN;
  let time = lastDay.midnight + ((hours * 60 + minutes) * 60 + seconds) * 1e3;
  let at = 19;
  if (text[at] === "." || text[at] === ",") {
    for (let weight = 100; digitsIn(text, ++at, at + 1) >= 0; weight /= 10) time += weight * digitsIn(text, at, at + 1);
  }
  if (at < text.length) time -= offsetOf(text.slice(at));
  return Math.round(time);
}

function offsetOf(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === "-" ? -HOUR : HOUR) * (Number(hours) + Number(minutes) / 60);
}
