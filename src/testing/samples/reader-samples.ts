import { join } from "node:path";
import fc from "fast-check";
import { readPlan } from "../../read/plan-file.js";
import { parseScenario } from "../../read/scenario.js";
import { folderWith } from "../command.js";
import { workbook } from "./workbook.js";

export const BASE = {
  network: { nodes: [{ id: "010" }, { id: "b" }], links: [{ from: "010", to: "b", bandwidth: "1.5G" }] },
  filters: [{ id: "f", capacity: 10, cost: 1 }],
  attacks: [{ source: "010", target: "b", rate: 1500 }],
};
export const YAML = `network:
  nodes:
    - id: 010 # a comment
      label: "Köln"
    - { id: b, prefixes: [2001:db8::/32] }
  links:
  - { from: köln, to: b, bandwidth: 1.5 Gbps }
filters: [{ id: f, capacity: 10, cost: 1 }]
`;
export const NETWORKS = {
  "a.yaml": YAML,
  "a.json": JSON.stringify(BASE),
  graphml:
    '<graphml><key id="k" attr.name="Capacity"><default>1500</default></key><graph><edge source="a" target="b"/><node id="a"/><node id="b"/></graph></graphml>',
  gml: 'graph [ node [ id 1 label "K&ouml;ln" ] node [ id 2 ] edge [ source 1 target 2 LinkSpeedRaw 1.5e9 ] ]',
  nodeLink: '{"nodes":[{"id":1.10},{"id":1.1}],"edges":[{"source":1.10,"target":1.1,"bandwidth":1500}]}',
  repetita:
    "NODES 2\nlabel x y\na 0 0\nb 0 0\nEDGES 2\nlabel src dest weight bw delay\ne 0 1 1 1500000 1\nf 1 0 1 9 1\n",
};
export const TABLES = {
  csv: 'source,target,rate\n010, "b",1.5 Gbps\n',
  french: "Attaques;;\r\n\r\nSOURCE;Target;Rate (Gbps)\r\n010;b;1,5\r\n;;\r\n",
  utf16: Buffer.from("\ufeffsource\ttarget\trate\n\t\tGbps\n010\tb\t1.5\n", "utf16le"),
  xlsx: workbook([
    ["source", "target", "rate"],
    [[10, "000"], "b", [1.5, '0.0 "Gbps"']],
  ]),
};
export const PLAN =
  '{"placements":[{"node":"b","filter":"f","count":2.0}],"quotas":[{"node":"b","attack":"a1","rate":20}],"note":1}';
const server = (name, spec) => ({
  metadata: { name, labels: { "topology.kubernetes.io/zone": "b" } },
  spec,
  status: { allocatable: { cpu: "3500m", memory: "2097152Ki" } },
});
export const CLUSTER = JSON.stringify({ items: [server("up", {}), server("off", { unschedulable: true })] });

export const fileWith = (content, name = "input") => join(folderWith({ [name]: content }), name);
export const asAttacks = (attacks) => parseScenario({ ...BASE, attacks });
export const asPlan = async (path) => readPlan(path, await parseScenario(BASE));
export const asCluster = (kubernetes) => parseScenario({ ...BASE, network: { ...BASE.network, kubernetes } });

const PIECES = ["", ..." \n\t\"'[]{}<>,;:#-&*?|\\0".split(""), "- ", ": ", "\n  ", "null", "__proto__"];
export const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...PIECES)), {
  minLength: 1,
  maxLength: 3,
});

export function mutated(content, changes) {
  return changes.reduce((bytes, [place, cut, piece]) => {
    const at = place % bytes.length;
    return Buffer.concat([bytes.subarray(0, at), Buffer.from(piece), bytes.subarray(at + cut)]);
  }, Buffer.from(content));
}
