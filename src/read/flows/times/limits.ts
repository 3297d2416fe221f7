// What can be believed of a router's times. All are in milliseconds.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

/** NetFlow counts a router's uptime in 32 bits, so it wraps after 49.7 days. */
export const WRAP = 2 ** 32;
/** Routers export a flow within their inactive timeout, which is seldom longer than this. */
export const LATE = 5 * MINUTE;
/** Times that are closer than this may belong to one burst of exports, and say nothing of a rate. */
export const BURST = 5 * SECOND;
/** Routers cut flows at their active timeout, which is seldom longer than this. */
export const LONGEST_TIMEOUT = HOUR;
/** A firewall may report a session of hours in one record. Beyond this, a wrong start is likelier. */
export const LONGEST_FLOW = 24 * HOUR;

/** Whether two times that differ by this much are one wrap apart, give or take the length of an export. */
export function isWrap(difference: number): boolean {
  return Math.abs(Math.abs(difference) - WRAP) < 12 * HOUR;
}
