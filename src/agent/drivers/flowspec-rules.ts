import { AMPLIFIERS, VECTORS, type Vector } from "../../read/flows/packets/vectors.js";
import { isIPv6, type Match } from "./signatures.js";

export const FAMILIES = ["ipv4-flowspec", "ipv6-flowspec"] as const;

/** A FlowSpec rule (RFC 8955 and 8956), with its match in the words of the `gobgp` command. */
export interface Rule {
  family: (typeof FAMILIES)[number];
  match: string;
}

// Terms that & joins must all hold, and of those that a space parts, any one. A port or a flag never matches a
// fragment but the first, and `is-fragment` matches all the others.
const SIGNATURES: Partial<Record<Vector, string[]>> = {
  ...Object.fromEntries([...AMPLIFIERS].map(([port, vector]) => [vector, [`protocol ==17 source-port ==${port}`]])),
  udp: [`protocol ==17 source-port ${[...AMPLIFIERS.keys()].map((port) => `!=${port}`).join("&")}`],
  syn: ["protocol ==6 tcp-flags =S&!FRA"],
  ack: ["protocol ==6 tcp-flags =A&!FSR"],
  tcp: ["protocol ==6 tcp-flags =SA FR !SA"],
  icmp: ["protocol ==1 ==58 fragment !is-fragment"],
  fragment: ["fragment is-fragment", "protocol ==44", "protocol ==6 ==17 destination-port ==0 source-port ==0"],
  other: ["protocol !=1&!=6&!=17&!=44&!=58 fragment !is-fragment"],
};

export function rulesOf({ limit, vectors }: Match): Rule[] {
  const signatures = vectors.length === VECTORS.length ? [""] : vectors.flatMap((vector) => SIGNATURES[vector] ?? []);
  return limit.prefixes.flatMap((prefix) =>
    signatures.map((signature) => ({
      family: FAMILIES[isIPv6(prefix) ? 1 : 0],
      match: `destination ${prefix} ${signature}`.trim(),
    })),
  );
}
