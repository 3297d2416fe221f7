// show isis database verbose, on IOS, IOS XE, IOS XR and NX-OS. The first line of an LSP is FRR's too.
import { type Capture, isisName, type Rule } from "../capture.js";

/** What follows an LSP's id: FRR's length, the sequence number, the checksum, the time left, and the bits ATT/P/OL. */
function readHeader(capture: Capture, header: string): void {
  const [, checksum, rest] = /^[\s*]*(?:\d+\s+)?0x\w+\s+(0x\w+)(.*)/.exec(header) ?? [];
  if (!checksum) throw capture.damaged(header);
  const [, attached, overloaded] = /\s([01])\/[01]\/([01])\b/.exec(rest) ?? [];
  capture.describe({
    checksum,
    purged: /^\s*(0\b|\(\d+\))/.test(rest),
    border: attached === "1" || undefined,
    overloaded: overloaded ? overloaded === "1" : undefined,
  });
}

function readHostname(capture: Capture, hostname: string): void {
  const { entry } = capture;
  if (!entry || entry.purged) return;
  // The first line of the next LSP was lost, so its links would seem to be this one's.
  if (entry.hostname && entry.hostname !== hostname) throw capture.damaged(`Hostname: ${hostname}`);
  entry.hostname = hostname;
}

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
    /^(\S+)\.([\da-fA-F]{2})-([\da-fA-F]{2})(?:[\s*\\]*$|([\s*]+(?:\d+\s+)?0x\w+\s+0x\w.*))/,
    (capture, name, pseudonode, kind, header) => {
      capture.startEntry("IS-IS", { name: isisName(name, pseudonode), kind });
      // After a long id, the rest is on the next line. IOS XE marks that with a backslash.
      if (header) readHeader(capture, header);
      else capture.takeNextLine = (line) => readHeader(capture, line);
    },
  ],
  [/^Hostname\s*:\s*(\S+)/, readHostname],
  [/^(?:TE )?Router ID\s*:\s*([1-9][\d.]+)/, ({ entry }, routerId) => entry && Object.assign(entry, { routerId })],
  // A capability with either flag set may be another router's, leaked from the other level.
  [
    /^Router (?:CAP|Cap)\s*:\s*([1-9][\d.]+)(?![\d.]|.*\b[DS]: ?1)/,
    (capture, routerId) => capture.describe({ routerId }),
  ],
  [
    /^(?:MT\b|Topology:|TopoId:|IPv6 \(0x).*(?:\/[01]\/1$|\bOl: 1|\bOL\b|[Oo]verload)/,
    (capture) => capture.describe({ topologyOverloaded: true }),
  ],
  [
    /^Metric: (\w+)(?: \(\w+\))?\s+((?:MT \([^)]*\) )?IS(?:-Extended)?(?: \([^)]*\))?) (\S+)\.([\da-fA-F]{2})$/,
    (capture, metric, topology, name, pseudonode) => {
      capture.startAdjacency(isisName(name, pseudonode), topology);
      if (/^\d+$/.test(metric)) capture.describeLink({ metric: Number(metric) });
    },
  ],
  // A bundle's members and a link's risk groups follow the link again, with speeds of their own.
  [/^(?:L2 Bundle|(?:MT )?SRLG|App\w* .{0,30}SRLG).*IS-Extended/, (capture) => (capture.adjacency = undefined)],
  // NX-OS gives the kind of neighbour only on the first of several lines.
  [
    /^(?:(\w* ?IS(?: \w+)?)\s*:\s*)?([^\s:]+)\.([\da-fA-F]{2})\s+Metric\s*:\s*(\d+)/,
    (capture, topology, name, pseudonode, metric) => {
      capture.startAdjacency(isisName(name, pseudonode), topology ?? capture.adjacency?.topology);
      capture.metric(metric);
    },
  ],
  [/^Interface IP(?:[Vv]6)? Address\s*:\s*(\S+)/, (capture, local) => capture.describeLink({ local })],
  [/^(?:Neighbor IP(?:[Vv]6)?|IP Neighbor) Address\s*:\s*(\S+)/, (capture, remote) => capture.describeLink({ remote })],
  [/^Physical (?:LINK )?BW\s*:\s*(\d+) kbits\/sec/, (capture, kilobits) => capture.bandwidth(`${kilobits} kbps`)],
];
