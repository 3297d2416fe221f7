import { expect, test } from "vitest";
import { BASE, fileWith } from "../../testing/samples/reader-samples.js";
import { bandwidthsOf, printed } from "../../testing/samples/router-captures.js";
import { parseScenario } from "../scenario.js";
import { readScenarioOrTopology, readTopology } from "../topology.js";

let checksums = 0;
const level = (number, ...lsps) => [`IS-IS Level-${number} Link State Database:`, ...lsps].flat(3).join("\n");
const lsp = (id, ...body) => [`${id}   0x00000001   0x${++checksums}   900/1200   0/0/0`, ...body];
const router = (name, ...body) => lsp(`${name.slice(0, 14)}.00-00`, `  Hostname: ${name}`, ...body);
const to = (name, gbps, local, remote) => [
  `  Metric: 10   IS-Extended ${name}.00`,
  ...(local ? [`    Interface IP Address: ${local}`, `    Neighbor IP Address: ${remote}`] : []),
  ...(gbps === undefined ? [] : [`    Physical LINK BW: ${gbps * 1e6} kbits/sec`]),
];
const read = (...texts) => readTopology(texts.map((text) => fileWith(text)));
const pair = (number, forward, backward = forward) =>
  level(
    number,
    router("a", ...forward.map((link) => to("b", ...link))),
    router("b", ...backward.map((link) => to("a", ...link))),
  );
const [ONE, TWO] = [
  [10, "10.0.0.1", "10.0.0.2"],
  [40, "10.0.0.5", "10.0.0.6"],
];
const ospf = printed("Cisco OSPF", {
  size: 2,
  wires: [[0, 1, 10]],
  lans: [
    [
      [0, 1],
      [1, 1],
    ],
  ],
});

test.each([
  ["the larger direction", [pair(2, [[10]], [[40]])], 40],
  ["parallel links", [pair(2, [[10], [10]])], 20],
  ["a parallel link that states none", [pair(2, [[10], []])], Infinity],
  ["a direction that states none", [pair(2, [[10]], [[]])], Infinity],
  ["a stated 0", [pair(2, [[0]])], Infinity],
  ["two levels, of which one has the speed", [`${pair(1, [[]])}\n${pair(2, [[10]])}`], 10],
  ["a second link at the level without speeds", [`${pair(1, [[], []])}\n${pair(2, [[10]])}`], Infinity],
  ["a different link at each level", [`${pair(1, [ONE])}\n${pair(2, [TWO])}`], 50],
  ["a link in two captures", [pair(2, [ONE]), pair(2, [ONE, TWO])], 50],
  ["two captures that each miss a link", [pair(2, [ONE]), pair(2, [TWO])], 50],
])("the bandwidth of %s", async (_, texts, gbps) => {
  expect(bandwidthsOf(await read(...texts))).toEqual({ "a b": gbps * 1e3 });
});

test("a default bandwidth counts for each parallel link, and never lowers a stated one", async () => {
  const withDefault = async (text) =>
    bandwidthsOf(
      await parseScenario({ network: { file: fileWith(text), defaults: { bandwidth: 5 } }, filters: BASE.filters }),
    );
  expect(await withDefault(pair(2, [[], []]))).toEqual({ "a b": 10 });
  expect(await withDefault(pair(2, [[10]], [[]]))).toEqual({ "a b": Infinity });
});

const [LONG, LONG1, LONG2] = ["amsterdam-core", "amsterdam-core1", "amsterdam-core2"];

test.each([
  [
    "fragments, and names that are cut short alike",
    level(
      2,
      router(LONG1, to("x")),
      router(LONG2),
      lsp(`${LONG}.00-01`, to("y")),
      router("x", to(LONG)),
      router("y", to(LONG)),
    ),
    [`${LONG1} x`, `${LONG2} y`],
  ],
  [
    "such names on both ends of a link with addresses",
    level(2, router(LONG1, to(LONG, ...ONE)), router(LONG2, to(LONG, 10, ONE[2], ONE[1]))),
    [`${LONG1} ${LONG2}`],
  ],
  [
    "one such link with addresses and one without",
    level(
      2,
      router("x", to(LONG, ...ONE), to(LONG)),
      router(LONG1, to("x", 10, ONE[2], ONE[1])),
      router(LONG2, to("x")),
    ),
    [`${LONG1} x`, `${LONG2} x`],
  ],
  [
    "a capability that is leaked from the other level",
    level(
      2,
      lsp("0000.0000.000a.00-00", "Router ID: 192.0.2.1", to("0000.0000.000b")),
      lsp("0000.0000.000b.00-00", "Router Cap: 192.0.2.1 D:0 S:1", to("0000.0000.000a")),
    ),
    ["0000.0000.000a 0000.0000.000b"],
  ],
  [
    "a system id for each of two processes",
    `2 0000.0000.0001 a\n1 0000.0000.0002 a\n${pair(1, [[1]])}\n${pair(2, [[1]])}`.replaceAll(
      "Hostname: a",
      "$&\nRouter ID: 192.0.2.1",
    ),
    ["a b"],
  ],
  [
    "system ids that addresses explain",
    level(2, router("a", to("0000.0000.000B", ...ONE)), router("b", to("0000.0000.000a", 10, ONE[2], ONE[1]))),
    ["a b"],
  ],
  [
    "LSPs by system id, with and without a hostname",
    level(
      2,
      lsp("0000.0000.000A.00-00", "  Hostname: a", to("0000.0000.000B")),
      lsp("0000.0000.000B.00-00", to("0000.0000.000A")),
    ),
    ["0000.0000.000b a"],
  ],
  [
    "purged LSPs",
    `${pair(2, [[1]])}\na.03-00  0x00000002  0x0000  0 (900)  0/0/0\nc.00-00  51  0x00000002  0x0001  (45)  0/0/0\n  Hostname: a`,
    ["a b"],
  ],
  ["a VRF that repeats part of another", `Tag one:\n${pair(2, [[1]])}\nTag two:\n${pair(2, [[1]], [])}`, ["a b"]],
])("each router is one node, with %s", async (_, text, pairs) => {
  const topology = await read(text);
  expect(Object.keys(bandwidthsOf(topology))).toEqual(pairs);
  expect(topology.nodes).toHaveLength(new Set(pairs.join(" ").split(" ")).size);
});

test.each([
  [[level(2, router("a", to("0000.0000.000b")), router("b", to("a")))], /:4: .*0000.0000.000b.*"show isis hostname"/],
  [[pair(2, [[1]]), level(2, lsp("0000.0000.000a.00-00", to("0000.0000.000b")))], /"show isis hostname"/],
  [[`${pair(1, [[1]]).replace("0/0/0", "1/0/0")}\n${pair(2, [[1]])}`], /:6: this "b" and the one at .* may be two/],
  [[pair(1, [[1]]), level(1, router("a", to("c")), router("c", to("a")))], /this "a" .* may be two routers/],
  [[pair(2, [[1]]), ospf], /192.0.2.1 may be one that has another name/],
  [
    [level(2, ...[1, 2, 3, 4].map((n) => router(LONG + n, to(LONG), to(LONG))))],
    /:4: .*could be any of .*database verbose/,
  ],
  [
    [level(1, router("a", "Router ID: 192.0.2.1", to("b"))), level(2, router("a", "Router ID: 192.0.2.9", to("c")))],
    /both called "a", with the ids 192.0.2.1 and 192.0.2.9/,
  ],
  [
    [`2 0000.0000.0001 a\n1 0000.0000.0002 a\n${pair(1, [[1]])}\n${pair(2, [[1]])}`],
    /both called "a", with the ids 0000/,
  ],
  [[pair(2, [[1]]).replace(/^b\.00-00.*/m, "")], /:7: "Hostname: b" is broken/],
  [[pair(2, [[1]]).replace(/^b\.00-00.*/m, "b.00-00 ?")], /:6: "b.00-00 \?" is broken/],
  [[ospf.replace("Router ID: 192.0.2.2", "Router ID: r2")], /"r2" is a name in place of an id.*name-lookup/],
  [[level(2, router("a", to("b")), router("b", to("a")), router("a", to("b")))], /:8: .*line 2 are both called "a"/],
  [
    [`Tag one:\n${pair(2, [[1]])}\nTag two:\n${level(2, router("a", to("c")))}`],
    /"one" and "two" have different links/,
  ],
  [[level(2, lsp("a.00-00"), lsp("b.00-00"))], /no links.*"show isis database detail"/],
  [[ospf.slice(ospf.indexOf("Net Link"), ospf.indexOf("Type-10"))], /only OSPF's LANs.*database router/],
  [[ospf.replace("OSPF Router", "OSPFv3 Router")], /OSPFv3 is not read/],
  [[ospf.replace("Router ID: 192.0.2.2", "Router ID: 192.0.\n2.2")], /:9: .*broken or cut short/],
  [[pair(2, [[1]]).replace("Extended b.00", "Exten\nded b.00")], /:4: .*broken or cut short/],
  [['{"areas":[{"levels":[{"id":2}]}]}'], /"show isis database detail"/],
  [['{"routerLinkStates":{"areas":{'], /:1: .*cut short/],
  [["Interface  Status\nGi0/1  up\n"], /is not GraphML.*IS-IS or OSPF.*NetBox/],
])("doubtful capture %# is refused", (texts, message) => expect(read(...texts)).rejects.toThrow(message));

const opaque = (...lines) =>
  [ospf, "LS age: 5", "LS Type: Opaque Area Link", "Advertising Router: 192.0.2.1", ...lines, ""].join("\n");

test.each([
  ["doubled labels", ospf.replace(/Link ID : /g, "Link-ID :   $&").replace(/Interface Address : /g, "$&  $&")],
  ["a link to another AS", opaque("Link-Type: Point-to-point (1)", "Maximum Bandwidth: 1e+09 (Bytes/sec)")],
  ["segment routing", opaque("Link connected to : another Router", "(Link ID) Neighboring Router ID: 192.0.2.2")],
  ["an unknown LSA", `${ospf}LS age: 5\nLS Type: Group Membership\nAttached Router: 7\nid 7\n`],
])("OSPF with %s gives the same network", async (_, text) => {
  expect(await read(text)).toEqual(await read(ospf));
});

test.each([
  ["Maximum Bandwidth: 1.25e+06 (Bytes/sec)", Infinity, /:5: .*FRR's default/],
  ["Physical LINK BW: 1544 kbits/sec", 1.544, /:4: .*may be a router's default/],
])("%s gets a warning", async (line, mbps, message) => {
  const topology = await read(pair(2, [[1]]).replace(/Physical.*/g, line));
  expect([bandwidthsOf(topology), topology.warnings]).toEqual([{ "a b": mbps }, [expect.stringMatching(message)]]);
});

test("inspect lists what is read, for text that is none of it", () =>
  expect(readScenarioOrTopology(fileWith("Uptime: 3 days\n  load: [high\n"))).rejects.toThrow(/IS-IS or OSPF/));

test.each([
  [level(2, router("a", to("b"))), /partial: it has no entry for "b"/],
  [pair(2, [[1]], []), /only one end lists: "a to b"/],
  [`${pair(2, [[1]])}\n${level(2, router("c", to("d")), router("d", to("c")))}`, /2 pieces, those of "a" and "c"/],
  [`${pair(2, [[1]])}\n --More-- `, /cut short/],
  [`${to("c")[0]}\n${pair(2, [[1]])}`, /:1: the capture is cut short/],
  [`a#sh isis data det | exclude IP\n${pair(2, [[1]])}`, /:1: .*filtered/],
  [pair(1, [[1]]).replace("0/0/0", "1/0/0"), /another area or level of "a"/],
  [ospf.replace("  Number of", "  Area Border Router\n$&"), /another area or level of "192.0.2.1"/],
  [ospf.replace("  Number of", "  Area border router\n$&"), /another area or level of "192.0.2.1"/],
  [ospf.slice(0, ospf.indexOf("Net Link")), /"show ip ospf database network"/],
])("partial capture %# gets a warning", async (text, message) => {
  expect((await read(text)).warnings).toEqual([expect.stringMatching(message)]);
});
