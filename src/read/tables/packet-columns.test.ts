import { expect, test } from "vitest";
import { plan } from "../../api/plan.js";
import { report } from "../../api/report.js";
import { verify } from "../../api/verify.js";
import { COUNTING, FLOOD, STAR, starWith } from "../../testing/samples/threat-samples.js";
import { workbook } from "../../testing/samples/workbook.js";

const withAttacks = (content, keys = {}) => starWith({ attacks: "a", ...keys }, { a: content });
const withFilters = (content, keys = {}) => starWith({ filters: "f", ...keys }, { f: content });
const csv = (titles, cells) => `source,target,rate,${titles}\nin1,x,8G,${cells}\n`;

test.each(["1.5 Mpps", "1.5mpps", "1500k pps", "1.5M", "1,500,000", "1 500 000 pps", "1.5e6", "1500 kpkt/s", 1.5e6])(
  "%j is a packet rate, in a document and in a cell",
  async (packets) => {
    const read = [
      await starWith({ attacks: [{ ...FLOOD, packets }] }),
      await withAttacks(csv("packets", `"${packets}"`)),
    ];
    expect(read.map(({ attacks }) => attacks[0].packets)).toEqual([1.5e6, 1.5e6]);
  },
);

const sheet = (title, cell) =>
  workbook([
    ["source", "target", "rate", title],
    ["in1", "x", 8000, cell],
  ]);
test.each([
  [csv("Packets (Mpps)", "1.5"), { packets: 1.5e6 }],
  [csv("packets_kpps", "1500"), { packets: 1.5e6 }],
  [csv("Packets/s", "1500000"), { packets: 1.5e6 }],
  [csv("PPS", "1.5M"), { packets: 1.5e6 }],
  [csv("Packets (Mpps)", "1500 kpps"), { packets: 1.5e6 }],
  ["source;target;rate;packets\n;;Gbps;Mpps\nin1;x;8;1,5\n", { packets: 1.5e6 }],
  [",,Gbps,Mpps\nsource,target,rate,packets\nin1,x,8,1.5\n", { packets: 1.5e6 }],
  [sheet("Packets (Mpps)", 1.5), { packets: 1.5e6 }],
  [sheet("Packets", [1.5, '0.0 "Mpps"']), { packets: 1.5e6 }],
  [sheet("Packet size", [468, '0 "B"']), { packetSize: 468 }],
  [csv("Packets,Packet size (bytes)", "-,468"), { packetSize: 468 }],
  [csv("packet_size,Vector", "468 B,n/a"), { packetSize: 468 }],
])("table %# gives its packets", async (content, mix) => {
  const { attacks, warnings } = await withAttacks(content, { filters: COUNTING });
  expect([attacks, warnings]).toEqual([[{ id: "a1", ...FLOOD, ...mix }], []]);
});

test.each([
  ["syn", ["syn"]],
  ['"syn, ack"', ["syn", "ack"]],
  ["syn|ack", ["syn", "ack"]],
  ["all", undefined],
  ["-", undefined],
])("a filter whose cell says %s stops %j", async (cell, stops) => {
  const { filters } = await withFilters(`id,capacity,cost,cpu,Packets (Mpps),stops\nf,1,1,1,20,${cell}\n`);
  expect(filters).toEqual([{ id: "f", capacity: 1, cost: 1, uses: { cpu: 1 }, packets: 2e7, stops }]);
});

test.each([
  ["stops", "none", /f:2: column "stops": the list is empty/],
  ["Packets (Gbps)", "1", /f:1: the unit of the column "Packets \(Gbps\)" is not a packet rate/],
  ["packets", "20 Mppss", /f:2: column "packets": "20 Mppss" is not a packet rate/],
])("a filter's column %s with %s is refused", (title, cell, message) =>
  expect(withFilters(`id,capacity,cost,${title}\nf,1,1,${cell}\n`)).rejects.toThrow(message),
);

test.each(["packets", "stops", "pps", "sockets", "slots", "steps"])("a resource called %s stays one", async (name) => {
  const files = { n: `id,${name}\nx,8\n`, f: `id,capacity,cost,${name}\nf,1,1,2\n` };
  for (const network of [{ nodes: "n" }, { nodes: [{ id: "x" }], defaults: { resources: { [name]: 8 } } }]) {
    const { filters } = await starWith({ network, filters: "f" }, files);
    expect(filters).toEqual([{ id: "f", capacity: 1, cost: 1, uses: { [name]: 2 } }]);
  }
});

test.each([
  ["sector", "finance", /"sector" \(is it "vector"\?\)/],
  ["Total packets", "912345678", /did not read the column "Total packets"/],
  ["packets", "many", /did not read the column "packets"/],
  ["packets", "912345678", /left out, as no filter has a limit.*1.09 bytes/],
  ["packets,packet size", "1000000,1000", /left out.*beside packets/],
  ["Packets (in),Packets (total)", "1,2", /left out.*not a packet rate/],
])("attacks with a column %s of %s open as before, with a warning", async (titles, cells, warning) => {
  const { attacks, warnings } = await withAttacks(csv(titles, cells));
  expect([attacks, warnings]).toEqual([[{ id: "a1", ...FLOOD }], [expect.stringMatching(warning)]]);
});

test("a fault in an attack's packets counts where a filter has packets, and other faults always do", async () => {
  await expect(withAttacks(csv("packets", "912345678"), { filters: COUNTING })).rejects.toThrow(/a:2: .*1.09 bytes/);
  await expect(withAttacks(`${csv("packets", "912345678")}z,x,1,\n`)).rejects.toThrow(/^[^\n]*a:3: .*"z"[^\n]*$/);
});

test("a risk group may be a number, and a column that is nearly it is passed over", async () => {
  const network = { nodes: "n", defaults: STAR.network.defaults, classes: { customer: {} } };
  const groupsIn = async (n) => (await starWith({ network }, { n })).nodes.map(({ riskGroup }) => riskGroup);
  expect(await groupsIn("id,Risk group\nx,1\ny,-\n")).toEqual(["1", undefined]);
  expect(await groupsIn("id,risk groups\nx,east\n")).toEqual([undefined]);
});

test("a pooled plan from before a table's vectors were read still holds", async () => {
  const before = await withAttacks(`${csv("kind", "syn")}in2,x,2G,ntp\n`);
  const now = await withAttacks(`${csv("vector", "syn")}in2,x,2G,ntp\n`);
  const saved = await plan(before, { model: "pooled" });
  expect(await verify(now, saved)).toMatchObject({ valid: true, leak: 0 });
  expect(await report(now, saved)).toContain("<html");
  const starved = { ...saved, quotas: saved.quotas.map((quota) => ({ ...quota, rate: quota.rate / 2 })) };
  expect(await verify(now, starved)).toMatchObject({ valid: false });
});

test.each([
  ["", 1],
  ["n/a", 1],
  ["unlimited", 0],
])("a filter's packets of %j, beside another's limit, give %i warnings", async (cell, count) => {
  const { filters, warnings } = await withFilters(`id,capacity,cost,cpu,packets\nf,1,1,1,2M\ng,1,1,1,${cell}\n`);
  expect(filters.map(({ packets }) => packets)).toEqual([2e6, undefined]);
  expect(warnings.filter((warning) => warning.includes('no packet rate is given for "g"'))).toHaveLength(count);
});

test("a rate that cannot be read is not also held against its packets", () =>
  expect(
    withAttacks('source,target,rate,packets\nin1,x,"1,500",3M\nin2,x,2.5,1\n', { filters: COUNTING }),
  ).rejects.toThrow(/^[^\n]*could mean[^\n]*$/));
