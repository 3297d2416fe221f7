import type { Field, Layout, Row } from "../collectors.js";
import { badValue, hasAny, isBlank } from "../record-fields.js";
import { durationOf } from "../values.js";
import { isWrap, SECOND, WRAP } from "./limits.js";
import { timeOf } from "./timestamps.js";

/** When a record's traffic ran, in milliseconds since 1970. */
export class Span {
  start = 0;
  end = 0;
  /** When the collector got the record, or 0. */
  received = 0;
  /** Whether a start or an end was missing, or they were in the wrong order. */
  doubtful = false;
  /** Whether a time was moved by a wrap of the router's uptime. */
  wrapped = false;
  /** Whether the times look like those that goflow2 2.0 to 2.1.3 makes of NetFlow v9, taking milliseconds for seconds. */
  maybeStretched = false;
}

const YEAR = 365 * 86_400_000;

/** Fills `span`, and says whether the record has any time. */
export function readSpan(row: Row, layout: Layout, span: Span): boolean {
  let start = timeIn(row, layout.start);
  let end = timeIn(row, layout.end);
  const duration = durationIn(row, layout.duration);
  span.received = timeIn(row, layout.received, start !== 0 && end !== 0);
  if (end === 0 && start !== 0 && isWrap(duration)) end = start + duration;
  span.wrapped = start !== 0 && end !== 0 && isWrap(end - start);
  // Which of the two was right is left to the exporter's clock, which moves the whole record if it must.
  if (span.wrapped && start < end) start = Math.min(start + WRAP, end);
  else if (span.wrapped) end = Math.max(end + WRAP, start);

  // A start of 0 is real only in made-up traffic, whose end is in 1970 too.
  const started = start !== 0 || (end !== 0 && end < YEAR);
  let length = started && end !== 0 && end >= start ? end - start : Number.NaN;
  // nfdump cuts its times to whole seconds, but not its durations. Where they disagree, the shorter is safer.
  if (duration >= 0 && !(duration >= length + SECOND)) length = duration;
  if (Number.isNaN(length)) {
    span.start = span.end = end || start || span.received;
    // sfacctd's samples have a time of arrival alone, and lack nothing.
    span.doubtful = hasAny(row, layout.start) || hasAny(row, layout.end);
  } else {
    span.start = started ? start : (end || span.received) - length;
    span.end = span.start + length;
    span.doubtful = false;
  }
  span.maybeStretched = isNetflow9(row, layout) && started && start % SECOND === 0 && end % SECOND === 0;
  return started || span.end !== 0;
}

function isNetflow9(row: Row, { version }: Layout): boolean {
  return version.length > 0 && row[version[0].key] === "NETFLOW_V9";
}

/** An `optional` time that cannot be read counts as missing. */
function timeIn(row: Row, fields: Field[], optional = false): number {
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index];
    const value = row[field.key];
    if (isBlank(value)) continue;
    const time = timeOf(value, field.ticksPerMillisecond);
    if (Number.isNaN(time)) {
      if (optional) continue;
      throw badValue(
        field,
        value,
        "a clear time such as 2026-05-28 20:26:40. Export again, or ignore times with `window`.",
      );
    }
    if (time !== 0) return time;
  }
  return 0;
}

function durationIn(row: Row, fields: Field[]): number {
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index];
    const value = row[field.key];
    if (isBlank(value)) continue;
    const duration = durationOf(value);
    if (Number.isNaN(duration)) throw badValue(field, value, "a duration. Write it in seconds, such as 60.000.");
    return duration;
  }
  return Number.NaN;
}
