// show isis database verbose, on IOS, IOS XE, IOS XR and NX-OS. The first line of an LSP is FRR's too.
import { isisName, type Rule } from "../capture.js";

export const CISCO_ISIS: Rule[] = [
  [/^(?:Tag|Area) (\S+):$/, (capture, process) => Object.assign(capture, { process, vrf: "" })],
  [
    /^IS-IS Process: (\S+) LSP database VRF: (\S+)/,
    (capture, process, vrf) => Object.assign(capture, { process, vrf: `VRF ${vrf}` }),
  ],
  [/^IS-IS Level-(\d) (?:Link State Database|LSP )/, (capture, level) => capture.startListing("IS-IS", level)],
  [
    /^IS-IS (\S+) \(Level-(\d)\) Link State Database/,
    (capture, process, level) => Object.assign(capture, { process }).startListing("IS-IS", level, { counted: true }),
  ],
  [
    /^Total Level-\d LSP count: (\d+)/,
    ({ listing }, count) => listing && Object.assign(listing, { statedEntries: Number(count) }),
  ],
  [
    /^(\S+)\.([\da-fA-F]{2})-([\da-fA-F]{2})(?:[\s*]*$|[\s*]+(?:\d+\s+)?0x\w+\s+(0x\w+)(.*))/,
    (capture, name, pseudonode, kind, checksum, flags) =>
      capture.startEntry("IS-IS", {
        name: isisName(name, pseudonode),
        kind,
        checksum,
        purged: /^\s*(0\b|\(\d+\))/.test(flags ?? ""),
        border: /\s1\/[01]\/[01]/.test(flags ?? "") || undefined,
      }),
  ],
  [/^Hostname\s*:\s*(\S+)/, (capture, hostname) => capture.entry?.purged || capture.describe({ hostname })],
  [/^(?:TE )?Router (?:ID|CAP|Cap)\s*:\s*([1-9][\d.]+)/, (capture, routerId) => capture.describe({ routerId })],
  [
    /^Metric: \w+(?: \(\w+\))?\s+((?:MT \([^)]*\) )?IS(?:-Extended)?(?: \([^)]*\))?) (\S+)\.([\da-fA-F]{2})$/,
    (capture, topology, name, pseudonode) => capture.startAdjacency(isisName(name, pseudonode), topology),
  ],
  // A bundle's members and a link's risk groups follow the link again, with speeds of their own.
  [/^(?:L2 Bundle|(?:MT )?SRLG|App\w* .{0,30}SRLG).*IS-Extended/, (capture) => (capture.adjacency = undefined)],
  // NX-OS gives the kind of neighbour only on the first of several lines.
  [
    /^(?:(\w* ?IS(?: \w+)?)\s*:\s*)?([^\s:]+)\.([\da-fA-F]{2})\s+Metric\s*:\s*\d+/,
    (capture, topology, name, pseudonode) =>
      capture.startAdjacency(isisName(name, pseudonode), topology ?? capture.adjacency?.topology),
  ],
  [/^Interface IP(?:[Vv]6)? Address\s*:\s*(\S+)/, (capture, local) => capture.describeLink({ local })],
  [/^(?:Neighbor IP(?:[Vv]6)?|IP Neighbor) Address\s*:\s*(\S+)/, (capture, remote) => capture.describeLink({ remote })],
  [/^Physical (?:LINK )?BW\s*:\s*(\d+) kbits\/sec/, (capture, kilobits) => capture.bandwidth(`${kilobits} kbps`)],
];
