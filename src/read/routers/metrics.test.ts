import { describe, expect, test } from "vitest";
import { BASE, fileWith } from "../../testing/samples/reader-samples.js";
import { metricsOf, printed } from "../../testing/samples/router-captures.js";
import { parseScenario } from "../scenario.js";

const TRIANGLE = {
  size: 3,
  names: ["a", "b", "c"],
  wires: [
    [0, 1, 100],
    [1, 2, 100],
    [0, 2, 10],
  ],
  lans: [],
};
const METRICS = { "a b": 10, "b a": 11, "b c": 11, "c b": 12, "a c": 100, "c a": 102 };
const XR = printed("IOS XR", TRIANGLE);
const withoutIpv6 = (text) => text.replace(/.*MT \(IPv6.*\n/g, "");
const underIgp = (...texts) =>
  parseScenario({ routing: "igp", network: { file: texts.map((text) => fileWith(text)) }, filters: BASE.filters });

test.each(["IOS", "IOS XE", "IOS XR", "NX-OS", "FRR", "Junos"])(
  "%s's overload bit makes leaving dear",
  async (dialect) => {
    const scenario = await underIgp(withoutIpv6(printed(dialect, { ...TRIANGLE, overloaded: 1 })));
    expect(scenario.routing).toBe("igp");
    expect(metricsOf(scenario)).toEqual({ ...METRICS, "b a": 1e10 + 11, "b c": 1e10 + 11 });
    expect(scenario.warnings).toContainEqual(expect.stringContaining('overload bit is set on "b"'));
  },
);

test("of parallel links with unequal metrics, only the slowest's bandwidth is assured", async () => {
  const text = printed("FRR", { ...TRIANGLE, wires: [...TRIANGLE.wires, [0, 1, 40]] });
  const other = '{"nodes":["a","d"],"links":[{"source":"a","target":"d","metric":1}]}';
  for (const texts of [[text], [text, other]]) {
    const [link] = (await underIgp(...texts)).links;
    expect(link).toEqual({ from: "a", to: "b", bandwidth: 140_000, assured: 40_000, metric: 10, reverseMetric: 11 });
  }
});

test("a router may send narrow metrics beside the wide ones", async () => {
  const scenario = await underIgp(XR.replace("  Metric: 10 ", "  Metric: 10 IS b.00\n  Metric: 100 IS c.00\n$&"));
  expect([scenario.routing, metricsOf(scenario)]).toEqual(["igp", METRICS]);
});

const PATH = { ...TRIANGLE, wires: TRIANGLE.wires.slice(0, 2) };
const OSPF = printed("Junos OSPF", TRIANGLE);

test.each([
  [[printed("IOS XR", { ...PATH, border: 1 })], /"b" to "c" is in IS-IS level 2 .* not in IS-IS level 1/],
  [
    [OSPF, printed("Junos OSPF", PATH).replace("0.0.0.0", "0.0.0.1")],
    /is in OSPF area 0.0.0.0 .* not in OSPF area 0.0.0.1/,
  ],
  [[XR, printed("IOS XR", PATH)], /"a" to "c" is in .* and not in/],
  [[XR.replace(/100(?= +MT)/g, "5")], /"a" to "c" has other metrics in IS-IS level 1 .* topology "MT \(IPv6/],
  [[XR.replace(/.*: 10[02] +MT.*\n/g, "")], /"a" to "c" is in IS-IS level 1 .* not in the topology/],
  [[printed("IOS XR", { ...TRIANGLE, overloaded: 1 })], /"b" is overloaded, and may not be so in every topology/],
  [[XR.replace("Hostname: b", "$&\nMT: IPv6 Unicast   0/0/1")], /"b" is overloaded/],
  [[withoutIpv6(XR).replace(/(b\.00-00.*)0\/0\/0/, "$10/0/1")], /"b" to "a" has other metrics/],
  [[printed("Junos", TRIANGLE).replace(/.*Attributes.*\n/g, "")], /whether "a" is overloaded/],
  [[XR.replaceAll("Metric: 100 ", "Metric: 16777215 ")], /"a" to "c" has the highest metric/],
  [[XR.replace(/.*Metric: 100 .*\n/g, "")], /may be partial/],
  [
    [OSPF.replace(/.*Default metric: 100\n/, "")],
    /does not tell the metric of the link from "192.0.2.1" to "192.0.2.3"/,
  ],
  [[printed("Junos TED", TRIANGLE)], /may be partial/],
  [[XR, '{"nodes":["a","b"],"links":[{"source":"a","target":"b","metric":7}]}'], /"a" to "b" has another metric in/],
])("capture %# widens igp to any, and keeps no metric", async (texts, cause) => {
  const scenario = await underIgp(...texts);
  expect(scenario.routing).not.toBe("igp");
  expect(scenario.warnings.find((warning) => warning.includes("widened to any"))).toMatch(cause);
  expect(metricsOf(scenario)).toEqual({});
});

describe("graph files", () => {
  const gml = (fields) => `graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ${fields} ] ]`;

  test.each([
    gml("metric 0 reverse_metric 20"),
    '{"nodes":["0","1"],"links":[{"source":"0","target":"1","igp_metric":0,"reverseMetric":20}]}',
    '<graphml><key id="m" attr.name="Metric"/><graph edgedefault="directed"><node id="0"/><node id="1"/><edge source="0" target="1"><data key="m">0</data></edge><edge source="1" target="0"><data key="m">20</data></edge></graph></graphml>',
    "NODES 2\nlabel x y\na 0 0\nb 0 0\nEDGES 2\nlabel src dest weight bw delay\ne 0 1 0 9 1\nf 1 0 20 9 1\n",
  ])("file %# gives the metric each way, alone and with another", async (text) => {
    for (const texts of [[text], [gml(""), text]])
      expect(metricsOf(await underIgp(...texts))).toEqual({ "0 1": 0, "1 0": 20 });
  });

  test.each(["weight 5", "metric -1", 'metric 5 reverseMetric "high"'])("%s is no metric", (fields) =>
    expect(underIgp(gml(fields))).rejects.toThrow(/metric/),
  );
});
