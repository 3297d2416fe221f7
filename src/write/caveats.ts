// What a plan does not promise, in the words that the terminal and the report share.
import { formatGap, plural } from "../domain/format.js";

export function leftOutCaveat(share = 0): string[] {
  if (share === 0) return [];
  return [`${formatGap(share)} of the flow export's traffic is in no attack, and nothing is promised of it.`];
}

export function exposureCaveat(links: number): string {
  return `Attack traffic may fill ${plural(links, "link")} before it is filtered, and crowd out other traffic there.`;
}

export const CUT_SHORT =
  "The search was stopped before its end, so better plans and more points may exist. Raise --time-limit.";
