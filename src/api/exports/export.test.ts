import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { Deployment } from "kubernetes-models/apps/v1";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { InputError } from "../../domain/errors.js";
import { readScenario } from "../../read/scenario.js";
import { folderWith, optionalProgram, ROOT, scrubplan } from "../../testing/command.js";
import { assess } from "../assess.js";
import { exportPlan } from "../export.js";
import { plan } from "../plan.js";

const cbc = optionalProgram("cbc", "solving exported LP and MPS files");
const BACKBONE = join(ROOT, "examples/backbone.yaml");
const NO_ROOM = /no room for one more pod/;
const ODD_IDS = [
  "New York",
  "new-york",
  "Zürich",
  "Zurich",
  "東京",
  "大阪",
  "x".repeat(200),
  `${"x".repeat(200)}y`,
].concat(["no", "010", "1e3", "a: b\n#c", "=1+1", "$(HOME)", "__proto__", "\x1b[2J", "-", "'\"", "End"]);

/** A chain of nodes with one filter each, all of which the attack needs. */
function chain(ids, filter = {}) {
  const target = ids.at(-1);
  const scenario = {
    directed: false,
    nodes: ids.map((id) => ({ id, resources: { cpu: 4, memory: 8, gpu: 1, "intel.com/sriov": 1 } })),
    links: ids.slice(1).map((to, index) => ({ from: ids[index], to })),
    filters: [{ id: "f 1", capacity: 10, cost: 3, uses: { cpu: 4 }, image: "example.net/f:1", ...filter }],
    attacks: [{ id: "a b", source: ids[0], target, rate: 10 * ids.length }],
  };
  const placements = ids.map((node) => ({ node, filter: "f 1", count: 1 }));
  return [scenario, { model: "full", placements, quotas: ids.map((node) => ({ node, attack: "a b", rate: 10 })) }];
}

/** Kubernetes reads YAML 1.1, in which more words are not text. */
function deploymentsIn(text) {
  return parseAllDocuments(text, { version: "1.1" }).map((document) => {
    expect(document.errors).toEqual([]);
    new Deployment(document.toJS()).validate();
    return document.toJS();
  });
}

const containerOf = (deployment) => deployment.spec.template.spec.containers[0];
const limitsOf = (deployment) => JSON.parse(containerOf(deployment).env[0].value);
const kubernetes = (scenario, input, options) => exportPlan(scenario, input, { format: "kubernetes", ...options });

describe("kubernetes", () => {
  test("the backbone's Deployments hold its filters, and their limits stop every route", async () => {
    const scenario = await readScenario(BACKBONE);
    const best = await plan(scenario);
    const { text, warnings, leak } = await kubernetes(scenario, best, { namespace: "ddos" });
    expect({ warnings, leak }).toEqual({ warnings: [expect.stringMatching(NO_ROOM)], leak: 0 });
    const deployments = deploymentsIn(text);
    const placements = deployments.map(({ metadata, spec }) => ({
      node: spec.template.spec.nodeSelector["topology.kubernetes.io/zone"],
      filter: metadata.labels["scrubplan/filter"],
      count: spec.replicas,
    }));
    expect(new Set(placements)).toEqual(new Set(best.placements));
    expect(deployments.every(({ metadata }) => metadata.namespace === "ddos")).toBe(true);
    const quotas = deployments.flatMap((deployment, index) => {
      const { node, count } = placements[index];
      return limitsOf(deployment).map(({ target, replicaMbps }) => ({ node, target, rate: replicaMbps * count }));
    });
    expect((await assess(scenario, { model: "pooled", placements, quotas })).leak).toBeLessThan(0.01);
  });

  test("names and labels are valid and distinct, and ids survive, whatever they are", async () => {
    const anyIds = fc.uniqueArray(fc.string({ unit: "binary", minLength: 1 }), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(anyIds, async (ids) => {
      const { text } = await kubernetes(...chain(ids));
      expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
      const deployments = deploymentsIn(text);
      expect(deployments.map(({ metadata }) => metadata.annotations["scrubplan/site"])).toEqual(ids);
      expect(new Set(deployments.map(({ metadata }) => metadata.name)).size).toBe(ids.length);
      expect(new Set(deployments.map(({ metadata }) => metadata.labels["scrubplan/site"])).size).toBe(ids.length);
      for (const deployment of deployments) {
        const { metadata, spec } = deployment;
        expect(metadata.name).toMatch(/^[a-z][a-z\d-]{0,61}[a-z\d]$/);
        for (const value of Object.values({ ...metadata.labels, ...spec.template.spec.nodeSelector })) {
          expect(value).toMatch(/^[a-z\d]([\w.-]{0,61}[a-z\d])?$/i);
        }
        expect(spec.template.metadata.labels).toMatchObject(spec.selector.matchLabels);
        expect(containerOf(deployment).env[0].value).not.toContain("$");
        expect(limitsOf(deployment)[0].target).toBe(ids.at(-1));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 40, examples: [[ODD_IDS], [["$(HOME)"]]] });
  });

  test("requests are in Kubernetes' units, and what cannot be written is warned of", async () => {
    const uses = { cpu: 1.1, memory: 0.5, gpu: 1, "intel.com/sriov": 1 };
    const { text, warnings } = await kubernetes(...chain(["New York"], { uses, image: undefined }));
    expect(containerOf(deploymentsIn(text)[0]).resources).toEqual({
      requests: { cpu: "1100m", memory: "512Mi", "intel.com/sriov": "1" },
      limits: { "intel.com/sriov": "1" },
    });
    expect(text).toContain("PLACEHOLDER");
    expect(warnings).toEqual(
      [/no image/, /uses gpu/, /"New York".*zone/, NO_ROOM].map((cause) => expect.stringMatching(cause)),
    );
  });

  test("warns when the filters fit a site but not its servers", async () => {
    const [scenario, input] = chain(["a"]);
    scenario.nodes[0].servers = [2, 2].map((cpu) => ({ name: "s", resources: { cpu } }));
    expect((await kubernetes(scenario, input)).warnings).toContainEqual(
      expect.stringContaining("do not pack onto its 2"),
    );
  });

  test("names and selectors stay as released, since Kubernetes lets neither change", async () => {
    const [{ metadata, spec }] = deploymentsIn((await kubernetes(...chain(["Zürich"]), { name: "east" })).text);
    expect(metadata.name).toBe("scrub-zurich-f-1-01cd409860");
    expect(spec.selector).toEqual({
      matchLabels: { "app.kubernetes.io/name": "scrubplan-filter", "app.kubernetes.io/instance": metadata.name },
    });
  });

  test.skipIf(process.platform !== "linux")(
    "the limits are in the variable for as long as Linux takes it",
    async () => {
      const withPrefix = async (length) => {
        const [scenario, input] = chain(["a"]);
        scenario.nodes[0].prefixes = ["x".repeat(length)];
        return containerOf(
          parseAllDocuments((await kubernetes(scenario, input)).text)
            .at(-1)
            .toJS(),
        ).env[0];
      };
      const starts = (value) => spawnSync("/bin/sh", ["-c", ":"], { env: { SCRUBPLAN_LIMITS: value } }).status === 0;
      const most = 128 * 1024 - "SCRUBPLAN_LIMITS=\0".length - (await withPrefix(0)).value.length;
      const { name, value } = await withPrefix(most);
      expect([name, starts(value), starts(`${value} `)]).toEqual(["SCRUBPLAN_LIMITS", true, false]);
      expect((await withPrefix(most + 1)).name).toBe("SCRUBPLAN_LIMITS_FILE");
      await expect(withPrefix(2 ** 20)).rejects.toThrow("1 MiB");
    },
  );

  test("an arc-path plan is exported with its leak as pooled", async () => {
    // As arc-path, traffic that a filter stops still loads the narrow link behind it.
    const [scenario] = chain(["a", "b"]);
    scenario.links[0].bandwidth = 10;
    const { text, leak, warnings } = await kubernetes(scenario, {
      model: "arc-path",
      leak: 0,
      placements: [{ node: "a", filter: "f 1", count: 1 }],
      quotas: [{ node: "a", attack: "a b", route: ["a", "b"], rate: 10 }],
    });
    expect(leak).toBeCloseTo(10, 2);
    expect(warnings).toContainEqual(expect.stringMatching(/arc-path.*10 Mbps/));
    expect(deploymentsIn(text)[0].metadata.annotations["scrubplan/model"]).toBe("pooled");
  });

  test("a plan is exported for the attacks that it carries, and says what it left out", async () => {
    const [scenario, input] = chain(["a", "b"]);
    const carried = { attacks: scenario.attacks, leftOutShare: 0.9 };
    const { text } = await kubernetes({ ...scenario, attacks: [] }, { ...input, ...carried });
    expect(limitsOf(deploymentsIn(text)[0])).toMatchObject([{ target: "b", siteMbps: 10 }]);
    expect(text).toContain("leaves out 90%");
  });

  test("filters without quotas are given to the targets", async () => {
    const [scenario, { placements }] = chain(["a", "b"]);
    const { text, leak } = await kubernetes(scenario, { placements: placements.slice(1) });
    expect(limitsOf(deploymentsIn(text)[0])).toEqual([{ target: "b", prefixes: [], siteMbps: 10, replicaMbps: 10 }]);
    expect(leak).toBeCloseTo(10, 2);
  });
});

test("csv has a row for each site and filter, and no formula", async () => {
  const { text } = await exportPlan(...chain(["=1+1", "Zürich, HB"]), { format: "csv" });
  expect(text[0]).toBe("\ufeff");
  expect(Papa.parse(text, { skipEmptyLines: true }).data).toEqual([
    ["node", "label", "filter", "count", "added", "cost", "capacity (Mbps)", "limit for Zürich, HB (Mbps)"],
    ["'=1+1", "", "f 1", "1", "1", "3", "10", "10"],
    ["Zürich, HB", "", "f 1", "1", "1", "3", "10", "10"],
  ]);
});

test("csv shows labels after the columns that scripts read, and passes no escape code", async () => {
  const [scenario, input] = chain(["a"]);
  scenario.nodes[0].label = "Oslo\x1b[2J\x9b\r\u202e";
  const [header, row] = Papa.parse((await exportPlan(scenario, input, { format: "csv" })).text).data;
  const shown = "Oslo\\u001b[2J\\u009b\\u000d\\u202e";
  expect(header.slice(7)).toEqual(["limit for a (Mbps)", `${shown} (a) limit (Mbps)`]);
  expect(row).toEqual(["a", shown, "f 1", "1", "1", "3", "10", "10", "10"]);
});

describe.skipIf(!cbc).each(["lp", "mps"])("CBC reaches our optimum from %s", (format) => {
  async function minimum(scenario, input, model) {
    const { text } = await exportPlan(scenario, input, { format, model });
    const cwd = folderWith({ [`model.${format}`]: text });
    const { stdout } = spawnSync(cbc, [`model.${format}`, "solve", "solution", "out.txt"], { cwd, encoding: "utf8" });
    expect(stdout).not.toMatch(/###|Bad image|No match/);
    return Number(/^Optimal - objective value (\S+)/.exec(readFileSync(join(cwd, "out.txt"), "utf8"))[1]);
  }

  test("full protection, with and without running filters", async () => {
    const scenario = await readScenario(join(ROOT, "examples/tables/scenario.yaml"));
    const fresh = await plan(scenario);
    expect(await minimum(scenario)).toBeCloseTo(fresh.cost, 4);
    const later = await plan(scenario, { existing: { placements: [{ node: "dub", filter: "large", count: 1 }] } });
    expect(later.cost).toBeLessThan(fresh.cost);
    expect(await minimum(scenario, later)).toBeCloseTo(later.cost, 4);
  });

  test("odd ids, and no attacks", async () => {
    const [scenario] = chain(ODD_IDS);
    expect(await minimum(scenario)).toBe(3 * ODD_IDS.length);
    expect(await minimum({ ...scenario, attacks: [] })).toBe(0);
  });

  test.each(["node-arc", "pooled", "arc-path"])("the %s attacker", async (model) => {
    const scenario = await readScenario(join(ROOT, "examples/first.yaml"));
    const owner = model === "pooled" ? { target: "customer" } : { attack: "flood" };
    const route = model === "arc-path" ? ["border", "south", "customer"] : undefined;
    const input = {
      model,
      placements: [{ node: "south", filter: "xdp", count: 1 }],
      quotas: [{ node: "south", ...owner, route, rate: 7500 }],
    };
    expect(await minimum(scenario, input)).toBeCloseTo(-12_500, 2);
    expect(await minimum(scenario, input, "pooled")).toBeCloseTo(-12_500, 2);
  });
});

describe("refusals", () => {
  const [scenario, sound] = chain(["a", "b"]);

  test.each(["kubernetes", "csv", "lp", "mps"])("%s takes no plan that fails its check", async (format) => {
    const faulty = [
      { ...sound, quotas: sound.quotas.slice(1) },
      { ...sound, model: "node-arc", leak: 0, quotas: sound.quotas.slice(1) },
      { ...sound, cost: 1 },
      { placements: [{ node: "a", filter: "f 1", count: 2 }] },
      { placements: [{ node: "elsewhere", filter: "f 1", count: 1 }] },
    ];
    for (const input of faulty)
      await expect(exportPlan(scenario, input, { format })).rejects.toBeInstanceOf(InputError);
  });

  test.each([
    [
      { ...scenario, attacks: [{ ...scenario.attacks[0], rate: "35 Gbps" }] },
      undefined,
      { format: "lp" },
      "attacks[0].rate",
    ],
    [
      {
        ...scenario,
        nodes: scenario.nodes.map((node) => ({ ...node, servers: [{ name: "s", resources: {}, pods: "8" }] })),
      },
      sound,
      { format: "kubernetes" },
      "servers",
    ],
    [scenario, { placements: "a" }, { format: "csv" }, "plan.placements"],
    [scenario, sound, undefined, "no format"],
    [scenario, sound, { format: "kubernetes", namespace: 7 }, "namespace is 7"],
    [scenario, sound, { format: "kubernetes", stopFirst: "no" }, "stopFirst"],
    [scenario, sound, { format: "csv", name: "east" }, "`name`"],
    [scenario, sound, { format: "csv", timeLimit: "5" }, "time limit"],
  ])("arguments that are not well formed (%#)", async (given, input, options, place) => {
    const refused = exportPlan(given, input, options);
    await expect(refused).rejects.toBeInstanceOf(InputError);
    await expect(refused).rejects.toThrow(place);
  });

  test("options that do not fit", async () => {
    await expect(exportPlan(scenario, undefined, { format: "csv" })).rejects.toThrow("needs a plan");
    await expect(exportPlan(scenario, undefined, { format: "lp", model: "pooled" })).rejects.toThrow("needs a plan");
    await expect(kubernetes(scenario, sound, { namespace: "My Space" })).rejects.toThrow("not a namespace");
  });

  test("the command exits 2 and leaves the file as it was", () => {
    const cwd = folderWith({ "plan.json": sound, "out.yaml": "kept" });
    const run = scrubplan(["export", BACKBONE, "plan.json", "--format", "kubernetes", "--out", "out.yaml"], { cwd });
    expect([run.status, readFileSync(join(cwd, "out.yaml"), "utf8")]).toEqual([2, "kept"]);
  });
});
