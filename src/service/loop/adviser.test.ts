import { expect, test } from "vitest";
import { verify } from "../../api/verify.js";
import { readPlan } from "../../read/plan-file.js";
import { folderWith } from "../../testing/command.js";
import { eventually, NETWORK, placed, startService } from "../../testing/service.js";

async function offerTo(service, action) {
  const find = async () => (await service.state()).offers.find((offer) => offer.action === action);
  await eventually(find).toBeDefined();
  return find();
}
const accept = (service, { id }) => service.change("POST", `offers/${id}/accept`);

test("filters are proposed, started once accepted, and offered for stopping afterwards", async () => {
  const launched = [];
  const service = await startService({ launch: (launch) => void launched.push(launch) });
  const { plan } = await service.raise("a", { source: "north", target: "web", rate: 3500 });
  expect(plan.leak).toBeCloseTo(1500);
  const start = await offerTo(service, "start");
  expect((await service.state()).proposal).toMatchObject({ cost: 20, added: start.filters });
  expect(launched).toEqual([]);

  const state = await accept(service, start);
  expect(state).toMatchObject({ added: start.filters, plan: { leak: 0 }, proposal: null, offers: [] });
  const saved = await readPlan(`${folderWith({ "live.json": state.plan })}/live.json`, service.scenario);
  expect(await verify(service.scenario, saved)).toMatchObject({ valid: true, cost: 50 });
  expect((await service.send("POST", `offers/${start.id}/accept`)).status).toBe(404);

  await service.restart();
  await service.change("DELETE", "alerts/a");
  expect(await accept(service, await offerTo(service, "stop"))).toMatchObject({ added: [], offers: [] });
  expect(launched).toEqual(["start", "stop"].map((action) => ({ action, filters: start.filters })));
});

test("a launch command that fails, or none, changes nothing", async () => {
  const service = await startService({ launch: "echo out of stock >&2; exit 3" });
  await service.raise("a", { source: "north", target: "web", rate: 2500 });
  const tried = async () => service.send("POST", `offers/${(await offerTo(service, "start")).id}/accept`);
  expect(await tried()).toMatchObject({
    status: 502,
    body: { error: { message: expect.stringMatching(/ended with 3. out of stock/) } },
  });
  await service.restart({ launch: undefined });
  expect((await tried()).status).toBe(409);
  expect((await service.state()).added).toEqual([]);
});

test.each([
  ["few victims", [300, 9000, 300, 350], [2]],
  ["many victims", [100, 100, 9000, 100, 100, 100, 100, 700, 100], [3, 8]],
])("with %s, the fewest prefixes are offered for blackholing, and only a person does it", async (_, rates, hosts) => {
  const service = await startService({ plan: placed({ north: 1 }), launch: () => {} });
  const addressOf = (host) => `198.51.100.${10 * host}`;
  for (const [at, rate] of rates.entries())
    await service.raise(at + 1, { source: "north", address: addressOf(at + 1), rate });
  const offer = await offerTo(service, "blackhole");
  expect(offer.prefixes).toEqual(hosts.map((host) => `${addressOf(host)}/32`));
  expect(await service.state()).toMatchObject({ blackholes: [], proposal: { status: "infeasible" } });

  const { alerts, plan } = await accept(service, offer);
  expect(alerts.filter(({ status }) => status === "blackholed").map(({ id }) => Number(id))).toEqual(hosts);
  expect(plan.leak).toBe(0);
  expect((await accept(service, await offerTo(service, "release"))).plan.leak).toBeGreaterThan(0);
});

test("no filters are proposed at a lost site", async () => {
  const service = await startService();
  await service.call("POST", "sites/north/ack", { error: "down" });
  await service.raise("a", { source: "north", target: "web", rate: 2500 });
  expect((await offerTo(service, "start")).filters).toEqual([{ node: "core", filter: "box", count: 2 }]);
});

test("an attack that is stopped only after a protected link is not called protected", async () => {
  const network = { ...NETWORK.network, defaults: { bandwidth: 500 } };
  const scenario = { ...NETWORK, network, protect: "links" };
  const service = await startService({ scenario, plan: placed({ core: 1 }), launch: () => {} });
  const { plan } = await service.raise("a", { source: "north", target: "web", rate: 800 });
  await service.beat(["core"]);
  expect([plan.overloads, await service.statuses()]).toEqual([
    [{ from: "north", to: "core", rate: 300 }],
    { a: "leaking" },
  ]);
  expect((await accept(service, await offerTo(service, "start"))).plan.overloads).toBeUndefined();
  await eventually(() => service.beat(["north", "core"]).then(service.statuses)).toEqual({ a: "protected" });
});

test("under igp, a route that the IGP does not take needs no filter", async () => {
  const links = NETWORK.network.links.map((link) => ({ ...link, metric: 1 }));
  const scenario = { ...NETWORK, network: { ...NETWORK.network, links }, routing: "igp", failures: 0 };
  const service = await startService({ scenario, plan: placed({ core: 1 }) });
  await service.raise("a", { source: "north", target: "mail", rate: 400 });
  await service.raise("b", { source: "south", target: "mail", vector: "ntp", rate: 300 });
  await service.beat(["core"]);
  expect((await service.state()).alerts).toMatchObject([{ status: "protected" }, { status: "leaking", leak: 300 }]);
});

test("a scenario that renames a site and a filter type leaves the added filters to be stopped", async () => {
  const service = await startService({ launch: () => {} });
  await service.raise("a", { source: "north", target: "web", rate: 2500 });
  await accept(service, await offerTo(service, "start"));
  const renamed = JSON.parse(JSON.stringify(service.scenario).replaceAll('"core"', '"hub"').replace('"box"', '"rack"'));
  service.service().reload(renamed, placed({ hub: 3 }, "rack"));
  await eventually(() => service.limits("hub")).toMatchObject([{ siteMbps: 2500 }]);
  expect((await service.state()).warnings).toEqual([expect.stringMatching(/added filters do not fit/)]);
  expect(await accept(service, await offerTo(service, "stop"))).toMatchObject({ added: [], warnings: [] });
});
