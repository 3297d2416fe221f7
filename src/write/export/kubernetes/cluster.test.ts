import { spawnSync } from "node:child_process";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { exportPlan } from "../../../api/export.js";
import { siteOn } from "../../../testing/cluster-site.js";
import { HAS_CONTROL_PLANE, startControlPlane } from "../../../testing/control-plane.js";

const [NEWER, OLDER] = ["topology.kubernetes.io/zone", "failure-domain.beta.kubernetes.io/zone"];
const NO_ROOM = /no room for one more pod/;
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const variablesOf = (pod) => Object.fromEntries(pod.spec.containers[0].env.map(({ name, value }) => [name, value]));
const limitOf = (pod) => JSON.parse(variablesOf(pod).SCRUBPLAN_LIMITS)[0].siteMbps;
const prefixes = (count) => Array.from({ length: count }, (_, at) => `10.${at >> 8}.${at & 255}.0/24`);

describe.skipIf(!HAS_CONTROL_PLANE)("on a real control plane", () => {
  let cluster: Awaited<ReturnType<typeof startControlPlane>>;
  beforeAll(async () => {
    cluster = await startControlPlane();
  });
  afterAll(() => cluster?.stop());

  async function deploy(site, options, ...flags) {
    const { text, warnings } = await site.exported(options);
    await site.apply(text, ...flags);
    return { warnings, ...(await site.settle((running, pending) => running.length + pending.length >= options.count)) };
  }

  const PAGES = { "hugepages-2Mi": "4Gi", "hugepages-1Gi": "6Gi" };
  test.each([
    ["both zone labels", [{ labels: [OLDER] }, { labels: [NEWER] }], { count: 3, uses: { cpu: 4 } }, []],
    ["huge pages alone", [PAGES], { count: 2, uses: { "hugepages-2Mi": 1 } }, []],
    ["part of a page", [PAGES], { count: 2, uses: { cpu: 1, "hugepages-1Gi": 1.5 } }, [/whole pages.* 2Gi/]],
    ["memory that is no whole number of bytes", [{ memory: "1Gi" }], { count: 5, uses: { memory: 0.2 } }, [NO_ROOM]],
  ])("every replica is scheduled with %s", async (_, servers, options, causes) => {
    const { running, warnings } = await deploy(await siteOn(cluster, servers), options);
    expect(running).toHaveLength(options.count);
    expect(warnings).toEqual(matching(...causes));
  });

  const NICS = { "example.net/nic": "2" };
  test.each([
    ["part of a device", [NICS], { count: 3, uses: { "example.net/nic": 0.5 } }, 1, /need 3 example.net\/nic.* have 2/],
    [
      "a device in another case",
      [NICS],
      { count: 1, uses: { "example.net/NIC": 1 } },
      1,
      /"example.net\/NIC" stay Pending/,
    ],
    ["too many pods", [{ pods: "2" }, { pods: "1" }], { count: 5 }, 2, /need 5 pods.* have 3.*"pods: 1"/],
    ["pods that do not pack", [{ cpu: "6" }, { cpu: "6" }], { count: 3, uses: { cpu: 4 } }, 1, /do not pack/],
    ["resources that no server has", [{ cpu: "2" }], { count: 3, node: { resources: { cpu: 9 } } }, 1, /need 3 cpu/],
  ])("the user is told of the pods that stay Pending with %s", async (_, servers, options, refused, cause) => {
    const { pending, warnings } = await deploy(await siteOn(cluster, servers), options);
    expect(pending).toHaveLength(refused);
    expect(warnings).toContainEqual(expect.stringMatching(cause));
  });

  test("new limits take no filter down", async () => {
    const site = await siteOn(cluster, [{ cpu: "9" }]);
    await deploy(site, { count: 8 });
    const { text, warnings } = await site.exported({ count: 8, rate: 750 });
    await site.apply(text);
    const { fewest, running } = await site.settle((pods) => pods.every((pod) => limitOf(pod) === 750));
    expect([fewest, running.length, warnings]).toEqual([8, 8, []]);
  });

  test("at a full site new limits wait, with a warning, or else replace one filter at a time", async () => {
    const site = await siteOn(cluster, [{ cpu: "3" }]);
    await deploy(site, { count: 3 });
    const waiting = await site.exported({ count: 3, rate: 250 });
    expect(waiting.warnings).toEqual(matching(/no room for one more pod.*`stopFirst`/));
    await site.apply(waiting.text);
    expect((await site.settle((_, pending) => pending.length > 0)).running.map(limitOf)).toEqual([300, 300, 300]);

    const replacing = await site.exported({ count: 3, rate: 250, stopFirst: true });
    expect(replacing.warnings).toEqual(matching(/leak does not hold/));
    await site.apply(replacing.text);
    const { fewest } = await site.settle((pods) => pods.filter((pod) => limitOf(pod) === 250).length === 3);
    expect(fewest).toBe(2);
  });

  test.each([
    [9000, [], [/SCRUBPLAN_LIMITS_FILE/]],
    [20_000, ["--server-side"], [/SCRUBPLAN_LIMITS_FILE/, /--server-side/]],
  ])("%i prefixes reach a pod that can start", async (count, flags, causes) => {
    const site = await siteOn(cluster, [{}]);
    const { running, warnings } = await deploy(site, { count: 1, node: { prefixes: prefixes(count) } }, ...flags);
    expect(warnings).toEqual(matching(...causes));
    const [env, { volumes, containers }] = [variablesOf(running[0]), running[0].spec];
    expect(spawnSync("/bin/sh", ["-c", ":"], { env }).status).toBe(0);
    const { data } = await cluster.api(
      "GET",
      `/api/v1/namespaces/${site.zone}/configmaps/${volumes[0].configMap.name}`,
    );
    const file = env.SCRUBPLAN_LIMITS_FILE.replace(`${containers[0].volumeMounts[0].mountPath}/`, "");
    expect(JSON.parse(data[file])[0].prefixes).toEqual(prefixes(count));
  });

  test("a standing plan's pods outlast a live attack that needs no limits, and take those of one that does", async () => {
    const { zone, apply, settle } = await siteOn(cluster, [{}]);
    const attack = (vector, rate) => ({ id: vector, source: zone, target: zone, rate, vector, packetSize: 125 });
    const scenario = {
      directed: false,
      nodes: [{ id: zone, resources: { cpu: 8 } }],
      links: [],
      filters: [
        { id: "box", capacity: 100, packets: 1e5, cost: 1, image: "filter.invalid/box", uses: { cpu: 1 } },
        { id: "proxy", capacity: 100, stops: ["syn"], cost: 1, image: "filter.invalid/proxy", uses: { cpu: 1 } },
      ],
      attacks: [],
      threats: [{ id: 'any "größe"', sources: [zone], targets: [zone], rate: 100, packetSize: 125 }],
    };
    const placements = ["box", "proxy"].map((filter) => ({ node: zone, filter, count: 1 }));
    const live = (syn, filter) => ({
      threats: false,
      added: [],
      attacks: [attack("syn", syn), attack("ntp", 60)],
      quotas: [
        { node: zone, attack: "syn", filter, rate: syn },
        { node: zone, attack: "ntp", filter: "box", rate: 60 },
      ],
    });
    const rollOut = async (plan) => {
      const options = { format: "kubernetes", namespace: zone, name: "east" };
      const { text } = await exportPlan(scenario, { model: "full", placements, ...plan }, options);
      await apply(text, "--prune", "-l", "scrubplan/scenario=east");
      const { items } = await cluster.api("GET", `/apis/apps/v1/namespaces/${zone}/deployments`);
      return items.map(({ spec }) => spec.template);
    };

    const standing = await rollOut({ quotas: [] });
    await settle((running) => running.length === 2);
    expect(await rollOut(live(40, "box"))).toEqual(standing);
    await rollOut(live(90, "proxy"));
    const vectorOf = (pod) => JSON.parse(variablesOf(pod).SCRUBPLAN_LIMITS)[0]?.vector;
    const { running, fewest } = await settle((pods) => pods.every(vectorOf));
    expect([running.map(vectorOf).sort(), fewest]).toEqual([["ntp", "syn"], 2]);
  });

  test.each(["filter.invalid/box", undefined])(
    "pods with an agent are scheduled, where the image is %s",
    async (image) => {
      const { zone, apply, settle } = await siteOn(cluster, [{ cpu: "2" }]);
      const scenario = {
        directed: false,
        nodes: [{ id: zone, resources: { cpu: 2 } }],
        links: [],
        filters: [{ id: "box", capacity: 100, cost: 1, image, uses: { cpu: 1 } }],
        attacks: [],
      };
      const options = { format: "kubernetes", namespace: zone, service: "https://service.invalid" };
      await apply(
        (await exportPlan(scenario, { placements: [{ node: zone, filter: "box", count: 2 }] }, options)).text,
      );
      const { running } = await settle((pods, pending) => pods.length + pending.length === 2);
      expect(running.map(({ spec }) => spec.containers.length)).toEqual(image ? [2, 2] : [1, 1]);
    },
  );

  test("pruning by a scenario's name spares the filters of another", async () => {
    const site = await siteOn(cluster, [{}]);
    const apply = async (name, filter) =>
      site.apply((await site.exported({ count: 1, name, filter })).text, "--prune", "-l", `scrubplan/scenario=${name}`);
    await apply("east", "old");
    await apply("west", "other");
    await apply("east", "new");
    const { items } = await cluster.api("GET", `/apis/apps/v1/namespaces/${site.zone}/deployments`);
    expect(items.map(({ metadata }) => metadata.labels["scrubplan/filter"])).toEqual(["new", "other"]);
  });
});
