// show isis database extensive, on Junos. It lists each neighbour twice: in a summary, and among the TLVs.
import { isisName, type Rule } from "../capture.js";

export const JUNOS_ISIS: Rule[] = [
  [/^IS-IS level (\d) link-state database/, (capture, level) => capture.startListing("IS-IS", level)],
  [
    /^ISIS instance: (\S+), Routing Instance: (\S+)/,
    (capture, process, vrf) => Object.assign(capture, { process, vrf }),
  ],
  [
    /^(\S+)\.([\da-f]{2})-([\da-f]{2})\s+Sequence: \w+, Checksum: (\w+)(, Lifetime: 0\b)?/,
    (capture, name, pseudonode, kind, checksum, over) =>
      capture.startEntry("IS-IS", { name: isisName(name, pseudonode), kind, checksum, purged: !!over }),
  ],
  [
    /^Checksum: .* Attributes: \w+ <(.*)>/,
    (capture, bits) => capture.describe({ border: bits.includes("Attached"), overloaded: bits.includes("Overload") }),
  ],
  [/^IP router id: (\S+)/, (capture, routerId) => capture.describe({ routerId })],
  [/^TLVs:$/, (capture) => (capture.adjacency = undefined)],
  [
    /^((?:\w+ ){0,3}IS (?:extended )?neighbor): (\S+)\.([\da-f]{2})(,?)\s.*Metric(?::\s*(?:default )?(\d+))?/,
    (capture, kind, name, pseudonode, comma, metric) => {
      capture.startAdjacency(isisName(name, pseudonode), kind + comma);
      capture.metric(metric);
    },
  ],
  [/^IP(?:v6)? address: (\S+)/, (capture, local) => capture.describeLink({ local })],
  [/^Neighbor's IP(?:v6)? address: (\S+)/, (capture, remote) => capture.describeLink({ remote })],
  [/^Maximum bandwidth: (\S+bps)/, (capture, rate) => capture.bandwidth(rate)],
];
