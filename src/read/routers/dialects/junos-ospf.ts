// show ospf database extensive, on Junos. A LAN's attached routers are as Cisco prints them.
import { ospfLan, type Rule } from "../capture.js";
import { nameEngineeredLink, startEngineeredLink } from "./cisco-ospf.js";

export const JUNOS_OSPF: Rule[] = [
  [/^Instance: (\S+)$/, (capture, vrf) => (capture.vrf = vrf)],
  [/^OSPF (?:link state )?database, [Aa]rea (\S+)/, (capture, area) => capture.startListing("OSPF", area)],
  [
    /^([A-Z][A-Za-z]+)[\s*]+([\d.]+)\s+([\d.]+)\s+0x[\da-f]{8}\s/,
    (capture, type, id, sender) => {
      if (type === "Router") capture.startEntry("OSPF", { kind: "router", name: { text: id } });
      else if (type === "Network") capture.startEntry("OSPF", { kind: "network", name: ospfLan(id) });
      else capture.startEntry("OSPF", type === "OpaqArea" ? { kind: "opaque", name: { text: sender } } : { kind: "" });
    },
  ],
  [
    /^bits (0x\w+), link count (\d+)/,
    (capture, bits, count) => capture.describe({ border: Number(bits) % 2 === 1, statedLinks: Number(count) }),
  ],
  [
    /^id ([\d.]+), data ([\d.]+), Type \w+ \((\d)\)/,
    (capture, id, local, type) => {
      if (capture.entry) capture.entry.seenLinks++;
      if (type === "3") capture.adjacency = undefined;
      else capture.startAdjacency(type === "2" ? ospfLan(id) : { text: id });
      capture.describeLink({ local });
    },
  ],
  [
    /^(?:Topology count: \d+, Default metric:|TOS count \d+, TOS 0 metric) (\d+)/,
    (capture, metric) => capture.metric(metric),
  ],
  [
    /^(Linktype|LinkID|LocIfAdr|MaxBW) \(\d\), length \d+:$/,
    (capture, field) => {
      capture.takeNextLine = (value) => {
        if (field === "Linktype") startEngineeredLink(capture, value !== "1");
        else if (field === "LinkID") nameEngineeredLink(capture, value);
        else if (field === "LocIfAdr") capture.describeLink({ local: value });
        else if (value.endsWith("bps")) capture.bandwidth(value);
      };
    },
  ],
];
