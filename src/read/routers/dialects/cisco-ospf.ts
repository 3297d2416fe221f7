// show ip ospf database router, network and opaque-area, on IOS, IOS XE, IOS XR, NX-OS and FRR, which follows Cisco.
import { type Capture, ospfLan, type Rule } from "../capture.js";

function typeOf(title: string): string {
  return /^router/i.test(title)
    ? "router"
    : /^network/i.test(title)
      ? "network"
      : /opaque/i.test(title)
        ? "opaque"
        : "";
}

/** In a router's LSA and a LAN's, this is the name. An opaque LSA has only that of the router that sent it. */
function linkStateId(capture: Capture, id: string): void {
  const kind = capture.entry?.kind;
  if (kind === "router" || kind === "network")
    capture.describe({ name: kind === "router" ? { text: id } : ospfLan(id) });
}

/** A traffic-engineering link says whether it is to a LAN before it says to which. */
export function startEngineeredLink(capture: Capture, toLan: boolean): void {
  capture.startAdjacency(undefined, toLan ? "TE LAN" : "TE");
}

export function nameEngineeredLink(capture: Capture, id: string): void {
  capture.describeLink({ to: capture.adjacency?.topology === "TE LAN" ? ospfLan(id) : { text: id } });
}

export const CISCO_OSPF: Rule[] = [
  [/^VRF Name: (\S+)/, (capture, vrf) => (capture.vrf = `VRF ${vrf}`)],
  [/^OSPF Instance: (\S+)/, (capture, process) => (capture.process = process)],
  [
    /^OSPF Router with ID \S+(?: \(Process ID ([^)]*)\))?/,
    (capture, process) => {
      capture.endListing();
      if (process) capture.process = process;
    },
  ],
  [
    /^OSPF(?:v3 Router with ID|3 database)/,
    (capture) => {
      capture.endListing();
      capture.skipping = true;
    },
  ],
  [
    /^[\w -]{1,60}(?:Link States|Opaque-LSA) \(Area (\d[\d.]*)/,
    (capture, area) => capture.skipping || capture.startListing("OSPF", area),
  ],
  [/^LS age: /, (capture) => capture.startEntry("OSPF")],
  [/^LS Type: (.*)/, (capture, title) => capture.describe({ kind: typeOf(title) })],
  [/^Link State ID: ([^\s(]+)/, linkStateId],
  [
    /^Advertising Router: (\S+)/,
    (capture, sender) => capture.describe(capture.entry?.kind === "opaque" ? { name: { text: sender } } : { sender }),
  ],
  [/^(?:Area [Bb]order [Rr]outer|Flags: 0x\w+ :.* ABR)/, (capture) => capture.describe({ border: true })],
  [/^Number of [Ll]inks: (\d+)/, (capture, count) => capture.describe({ statedLinks: Number(count) })],
  [
    /^Link connected to ?: (.*)/,
    (capture, what) => {
      if (capture.entry) capture.entry.seenLinks++;
      // Segment routing describes a router's links again, in opaque LSAs.
      if (/stub/i.test(what) || capture.entry?.kind === "opaque") capture.adjacency = undefined;
      else capture.startAdjacency(undefined);
    },
  ],
  [/^\(Link ID\) Neighboring Router ID: (\S+)/, (capture, text) => capture.describeLink({ to: { text } })],
  [/^\(Link ID\) Designated Router address: (\S+)/, (capture, id) => capture.describeLink({ to: ospfLan(id) })],
  [/^TOS\s+0 Metrics?: (\d+)/, (capture, metric) => capture.metric(metric)],
  // NX-OS may print the labels of a traffic-engineering link twice.
  [
    /^(?:\(Link Data\) Router Interface address: |(?:Interface Address ?:\s+){1,2})([\d.]+)/,
    (capture, local) => capture.describeLink({ local }),
  ],
  [/^[Aa]ttached [Rr]outer:? (\S+)/, (capture, text) => capture.startAdjacency({ text })],
  [
    /^(?:Link connected to|Link-Type:) (.*)/,
    (capture, what) => startEngineeredLink(capture, !/point-to-point/i.test(what)),
  ],
  [/^(?:Link[ -]ID ?:\s+){1,2}(\S+)$/, nameEngineeredLink],
  // It has no unit, so where the capture ends with it, digits may be missing.
  [
    /^(?:Maximum [Bb]andwidth ?:\s+){1,2}(\d+)$/,
    (capture, bytes) => (capture.takeNextLine = () => capture.bandwidth(`${8 * Number(bytes)} bps`)),
  ],
];
