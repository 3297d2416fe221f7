// show isis database detail, on FRR. Its LSPs go by hostname, and their neighbours by system id.
import { isisName, type Rule } from "../capture.js";

/** FRR announces these 10 Mbps, in OSPF too, for an interface that was given no bandwidth. */
const DEFAULT_BYTES = 1.25e6;

export const FRR_ISIS: Rule[] = [
  [
    /^IS-IS Level-(\d) link-state database/,
    (capture, level) => capture.startListing("IS-IS", level, { counted: true }),
  ],
  [/^(\d+) LSPs?$/, ({ listing }, count) => listing && Object.assign(listing, { statedEntries: Number(count) })],
  [
    /^(Extended|IS|MT) Reachability: (\S+)\.([\da-fA-F]{2}) \(Metric: (\d+)\)(.*)/,
    (capture, kind, name, pseudonode, metric, topology) => {
      capture.startAdjacency(isisName(name, pseudonode), kind + topology);
      capture.describeLink({ metric: Number(metric) });
    },
  ],
  [
    /^(Local|Remote) Interface IP(?:v6)? Address\(es\): (\S+)/,
    (capture, end, value) => {
      const take = (address?: string): void => capture.describeLink({ [end.toLowerCase()]: address });
      // For OSPF this is the number of addresses, which follow.
      if (/^\d+$/.test(value)) capture.takeNextLine = (line) => take(/^#0: (\S+)/.exec(line)?.[1]);
      else take(value);
    },
  ],
  [
    /^Maximum Bandwidth: (\S+) \(Bytes\/sec\)/,
    (capture, bytes) => {
      if (Number(bytes) === DEFAULT_BYTES) capture.placeholderLines.push(capture.line);
      else capture.bandwidth(`${8 * Number(bytes)} bps`);
    },
  ],
];
