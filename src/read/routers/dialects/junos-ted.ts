// show ted database extensive, on Junos: what IS-IS and OSPF say of the links that have traffic engineering.
import { isisName, type Name, ospfLan, type Rule } from "../capture.js";

/** `R1.00(192.0.2.1)` and `R1.02` are from IS-IS; `192.0.2.1` and the LAN `198.51.100.1-1` from OSPF. */
function nodeOf(id: string): { name: Name; routerId?: string } {
  const [, address, lan] = /^(\d+\.\d+\.\d+\.\d+)(-\d+)?$/.exec(id) ?? [];
  if (address) return { name: lan ? ospfLan(address) : { text: address } };
  const [, text = id, pseudonode = "00", routerId] = /^(.+)\.([\da-f]{2})(?:\(([^()]*)\))?$/.exec(id) ?? [];
  return { name: isisName(text, pseudonode), routerId };
}

export const JUNOS_TED: Rule[] = [
  [
    /^TED database: (\d+) ISIS nodes (\d+) INET nodes/,
    (capture, isis, inet) =>
      // A node that has both kinds of id is in both counts.
      capture.startListing(Number(isis) > 0 ? "IS-IS" : "OSPF", "", {
        engineered: true,
        statedEntries: Math.max(Number(isis), Number(inet)),
      }),
  ],
  [/^NodeID: (\S+)/, (capture, id) => capture.startEntry(capture.listing?.protocol ?? "OSPF", nodeOf(id))],
  // A link is listed once for each protocol and level that knows it.
  [/^Protocol: (\S+)/, (capture, protocol) => (capture.topology = protocol)],
  [
    /^To: ([^\s,]+), Local: ([^\s,]+), Remote: (\S+)/,
    (capture, id, local, remote) => {
      capture.startAdjacency(nodeOf(id).name, capture.topology);
      if (local !== "0.0.0.0") capture.describeLink({ local, remote });
    },
  ],
  [/^Static BW: (\S+bps)/, (capture, rate) => capture.bandwidth(rate)],
];
