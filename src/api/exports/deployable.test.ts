import { Deployment } from "kubernetes-models/apps/v1";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { InputError } from "../../domain/errors.js";
import { podsIn, worstDeployedLeak } from "../../testing/deployed-filters.js";
import { drawPlan, drawScenario, everyCaseRoute, everyLoss, everyThreat } from "../../testing/drawn-cases.js";
import { exportPlan } from "../export.js";
import { plan as solve } from "../plan.js";

const SEEDS = Array.from({ length: 60 * Number(process.env.SCRUBPLAN_RUNS ?? 1) }, (_, seed) => seed + 1);
const kubernetes = (scenario, plan, options) => exportPlan(scenario, plan, { format: "kubernetes", ...options });
const limitsBySite = (text) => Object.fromEntries(podsIn(text).map(({ node, limits }) => [node, limits]));
const csvRows = async (scenario, plan, options) =>
  Papa.parse((await exportPlan(scenario, plan, { format: "csv", ...options })).text, {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  }).data;

describe("limits read back from the manifests", () => {
  /** The cases that the header promises, as a reader would take it. */
  function promisedCases(scenario, { placements }, text) {
    const line = /^# Covered: (.*)$/m.exec(text)?.[1] ?? "own attacks";
    const threats = everyThreat(scenario).filter(({ id }) => line.includes(id ? `"${id}"` : "own attacks"));
    const isNamed = (loss) => loss.some((site) => line.includes(site));
    const losses = everyLoss(scenario, placements).filter((loss) =>
      line.includes("also after") ? !isNamed(loss) : line.includes("after") ? isNamed(loss) : loss.length === 0,
    );
    return threats.flatMap((threat) => losses.map((lost) => ({ threat, lost })));
  }

  /** Gives how many of the promised cases leak just what the header says. */
  async function expectKept(scenario, plan, options = {}) {
    const { text, leak } = await kubernetes(scenario, plan, options);
    const pods = podsIn(text);
    for (const { filter, limits } of pods) {
      const { capacity, packets = Infinity, stops } = scenario.filters.find(({ id }) => id === filter);
      const times = limits.map(({ replicaMbps, replicaPps = 0 }) =>
        Math.max(replicaMbps / capacity, replicaPps / packets),
      );
      // Each limit is rounded up to a whole packet a second.
      expect(times.reduce((sum, time) => sum + time, 0)).toBeLessThan(1 + 1e-5 + limits.length / packets);
      if (stops) expect(limits.filter(({ vector }) => !stops.includes(vector))).toEqual([]);
    }
    const cases = promisedCases(scenario, plan, text);
    if (options.threat) {
      const isWanted = ({ threat, lost }) =>
        threat.id === options.threat && (options.lost ? lost.includes(options.lost) : lost.length === 0);
      expect(cases.some(isWanted)).toBe(true);
    }
    const leaks = cases.map(({ threat, lost }) => {
      const working = pods.filter(({ node }) => !lost.includes(node));
      return worstDeployedLeak(scenario, working, threat);
    });
    for (const reached of leaks) expect(reached).toBeLessThan(leak + 1e-3);
    return leaks.filter((reached) => reached > leak - 1e-3).length;
  }

  /** A drawn plan that promises something: a `full` one must hold, and a `pooled` one is thin enough to leak. */
  function planFor(scenario, seed, model) {
    if (model !== "full") {
      const plan = drawPlan(scenario, seed, { model: "pooled", most: 1, thin: 0.3 });
      return model === "pooled" ? plan : { placements: plan.placements };
    }
    const plans = [1, 2, 3, 4].map((most) => drawPlan(scenario, seed, { most, thin: 0.05 }));
    return plans.find((plan) => everyCaseRoute(scenario, plan).every(({ rate, filtered }) => filtered >= rate));
  }

  const MODELS = ["full", "pooled", "filters alone"];

  test.each(MODELS)("fit each filter's time, and keep the promise with packets and vectors: %s", async (model) => {
    let tight = 0;
    for (const seed of SEEDS) {
      const drawn = drawScenario(seed, { bandwidths: true });
      const attacks = everyThreat(drawn)
        .flatMap((threat) => threat.attacks ?? [])
        .slice(0, 3)
        .map((attack, at) => ({ ...attack, id: `a${at}` }));
      const [f, g] = drawn.filters;
      const filters =
        seed % 4
          ? [
              { ...f, packets: 1000 },
              { ...g, stops: ["syn"] },
            ]
          : drawn.filters;
      const scenario = { ...drawn, filters, attacks, threats: undefined, survive: undefined };
      const plan = planFor(scenario, seed, model);
      if (plan?.placements.length) tight += await expectKept(scenario, { ...plan, cases: undefined });
    }
    expect(tight).toBeGreaterThan(SEEDS.length / 4);
  });

  test.each(MODELS)("keep the promise in each case that a standing plan's header names: %s", async (model) => {
    let tight = 0;
    for (const seed of SEEDS.slice(0, model === "full" ? undefined : SEEDS.length / 2)) {
      const scenario = drawScenario(seed, { bandwidths: true });
      const plan = planFor(scenario, seed, model);
      if (!plan?.placements.length) continue;
      const threat = scenario.threats[seed % scenario.threats.length].id;
      const lost = scenario.survive ? plan.placements[seed % plan.placements.length].node : undefined;
      for (const options of [{}, { threat }, ...(lost ? [{ threat, lost }] : [])]) {
        tight += await expectKept(scenario, plan, options);
      }
    }
    expect(tight).toBeGreaterThan(SEEDS.length / 4);
  });

  // The search's own quotas leave no time to spare, and are not whole numbers.
  test.each([{ model: "full" }, { model: "pooled", budget: 3 }])(
    "keep the promise of a $model search",
    async (goal) => {
      let kept = 0;
      for (const seed of SEEDS.slice(0, SEEDS.length / 3)) {
        const scenario = drawScenario(seed, { bandwidths: true });
        const plan = await solve(scenario, { ...goal, threads: 1, gap: 0.2, timeLimit: 2 });
        if (!plan.placements?.length) continue;
        const lost = scenario.survive ? plan.placements[0].node : undefined;
        await expectKept(scenario, plan);
        for (const { id: threat } of scenario.threats) await expectKept(scenario, plan, { threat, lost });
        kept++;
      }
      expect(kept).toBeGreaterThan(SEEDS.length / 10);
    },
  );

  test("a live attack within an open threat changes no pod of a full plan", async () => {
    const podsOf = async (...given) => podsIn((await kubernetes(...given)).text);
    let compared = 0;
    for (const seed of SEEDS.slice(0, SEEDS.length / 2)) {
      const drawn = { ...drawScenario(seed), attacks: [] };
      const open = drawn.threats.find(({ sources }) => sources);
      const standing = open && (await solve(drawn, { threads: 1 }));
      if (!standing?.placements?.length) continue;
      const { sources, targets, rate, packetSize, vector } = open;
      const attacks = Array.from({ length: rate }, (_, at) => {
        const [source, target] = [sources[at % sources.length], targets[at % targets.length]];
        return { id: `a${at}`, source, target, rate: 1, packetSize, vector };
      });
      const attacked = { ...drawn, attacks };
      const live = await solve(attacked, { existing: standing, threats: false, threads: 1 });
      expect(await podsOf(attacked, live)).toEqual(await podsOf(drawn, standing));
      await expectKept(attacked, live);
      compared++;
    }
    expect(compared).toBeGreaterThan(SEEDS.length / 10);
  });
});

describe("packets and vectors", () => {
  const scenario = {
    directed: false,
    nodes: [{ id: "web", label: "Shop", resources: { cpu: 9 }, prefixes: ["192.0.2.0/24"] }],
    links: [],
    filters: [
      { id: "xdp", capacity: 100, packets: 50_000, cost: 3, uses: { cpu: 1 }, image: "example.net/xdp" },
      { id: "proxy", capacity: 30, stops: ["syn"], cost: 2, uses: { cpu: 1 }, image: "example.net/proxy" },
    ],
    attacks: [
      { id: "big", source: "web", target: "web", rate: 100, packetSize: 1250 },
      { id: "syn1", source: "web", target: "web", rate: 60, packetSize: 125, vector: "syn" },
      { id: "syn2", source: "web", target: "web", rate: 20, packetSize: 500, vector: "syn" },
    ],
  };
  const plan = {
    placements: [
      { node: "web", filter: "xdp", count: 2 },
      { node: "web", filter: "proxy", count: 1 },
    ],
    quotas: [
      { node: "web", attack: "big", filter: "xdp", rate: 100 },
      { node: "web", attack: "syn1", filter: "xdp", rate: 30 },
      { node: "web", attack: "syn1", filter: "proxy", rate: 30 },
      { node: "web", attack: "syn2", filter: "xdp", rate: 20 },
    ],
  };

  test("each pod gets its own type's limits, and traffic without a vector is kept apart from the others", async () => {
    const { text, warnings } = await kubernetes(scenario, plan);
    const web = { target: "web", prefixes: ["192.0.2.0/24"] };
    expect(podsIn(text).map(({ limits }) => limits)).toEqual([
      [
        { ...web, vector: "syn", siteMbps: 80, typeMbps: 50, replicaMbps: 25, replicaPps: 25_000 },
        { ...web, exceptVectors: ["syn"], siteMbps: 100, typeMbps: 100, replicaMbps: 50, replicaPps: 5000 },
      ],
      [{ ...web, vector: "syn", siteMbps: 80, typeMbps: 30, replicaMbps: 30 }],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/Shop \(web\) have a vector and others have none/)]);
    expect((await kubernetes({ ...scenario, attacks: scenario.attacks.toReversed() }, plan)).text).toBe(text);
  });

  test("the table has the same limits", async () => {
    expect(await csvRows(scenario, plan)).toMatchObject([
      {
        filter: "xdp",
        "capacity (pps)": 100_000,
        "syn limit for web (Mbps)": 50,
        "syn limit for web (pps)": 50_000,
        "limit for web (Mbps)": 100,
        "limit for web (pps)": 10_000,
        "Shop (web) syn limit (Mbps)": 50,
      },
      { filter: "proxy", "capacity (pps)": null, "syn limit for web (Mbps)": 30, "limit for web (Mbps)": 0 },
    ]);
  });

  test("filters that treat all traffic alike keep one limit for a target", async () => {
    const filters = scenario.filters.map(({ packets: _packets, stops: _stops, ...filter }) => filter);
    const quotas = plan.quotas.map(({ filter: _filter, ...quota }) => quota);
    const { text, warnings } = await kubernetes({ ...scenario, filters }, { ...plan, quotas });
    expect(podsIn(text)[0].limits).toMatchObject([{ target: "web", siteMbps: 180 }]);
    expect(warnings).toEqual([expect.stringContaining("covers all of its vectors")]);
  });
});

describe("standing plans", () => {
  // Attacks enter at a. The customer x is next to it, and the customer y lies behind b.
  const links = ["a x", "a b", "b y"].map((pair) => pair.split(" ")).map(([from, to]) => ({ from, to }));
  const pair = [
    { id: "onX", source: "a", target: "x", rate: 10 },
    { id: "onY", source: "a", target: "y", rate: 10 },
  ];
  const open = { id: "any", sources: ["a"], targets: ["x", "y"], rate: 10 };
  const network = {
    directed: false,
    nodes: ["a", "b", "x", "y"].map((id) => ({ id, label: `${id}-town`, resources: { cpu: 9 } })),
    links,
    filters: [{ id: "f", capacity: 10, cost: 1, uses: { cpu: 1 }, image: "example.net/f" }],
    attacks: [],
  };
  const at = (...sites) => sites.map((node) => ({ node, filter: "f", count: 1 }));
  const deal = (onX, onY) => [
    { node: onX, attack: "onX", rate: 10 },
    { node: onY, attack: "onY", rate: 10 },
  ];
  const scenario = { ...network, survive: 1, threats: [open, { id: "march", attacks: pair }] };
  const plan = {
    model: "full",
    placements: at("a", "b", "x"),
    quotas: [],
    cases: [
      { threat: "march", quotas: deal("x", "b") },
      { threat: "march", lost: ["b"], quotas: deal("x", "a") },
      { threat: "march", lost: ["x"], quotas: deal("a", "b") },
    ],
  };

  test("filters stand by, and the file, the table and a warning say what that covers", async () => {
    const { text, warnings, leak } = await kubernetes(scenario, plan);
    const covers = 'the threat "any", also after the loss of any one site';
    expect([limitsBySite(text), leak]).toEqual([{ a: [], b: [], x: [] }, 0]);
    for (const said of [text, warnings[0]]) {
      expect(said).toContain(`Covered: ${covers}.`);
      expect(said).toMatch(/Not covered: the threat "march"\..*--threat/);
      expect(said).toContain("--no-threats");
    }
    for (const document of parseAllDocuments(text)) {
      new Deployment(document.toJS()).validate();
      expect(document.toJS().metadata.annotations["scrubplan/covers"]).toBe(covers);
    }
    expect(await csvRows(scenario, plan)).toMatchObject([{ covers }, { covers }, { covers }]);
  });

  test("where nothing holds without limits, no leak is promised", async () => {
    const { text, leak } = await kubernetes({ ...scenario, threats: scenario.threats.slice(1) }, plan);
    expect(leak).toBeUndefined();
    expect(text).toContain("No leak is promised");
    expect(text).not.toContain("leak-mbps");
  });

  test("one case's limits keep every filter, and name the losses that need others", async () => {
    const intact = await kubernetes(scenario, plan, { threat: "march" });
    expect(limitsBySite(intact.text)).toMatchObject({ a: [], b: [{ target: "y" }], x: [{ target: "x" }] });
    expect(intact.warnings[0]).toMatch(
      /any one site but b-town \(b\) and x-town \(x\)\. Not covered: the threat "any"/,
    );
    expect(intact.warnings[0]).toContain("export again with the same --threat and --lost SITE");
    const after = await kubernetes(scenario, plan, { threat: "march", lost: "B-Town" });
    expect(limitsBySite(after.text)).toMatchObject({ a: [{ target: "y" }], b: [], x: [{ target: "x" }] });
    expect(after.text).toContain('Covered: the threat "march", after the loss of b-town (b).');
  });

  test("the scenario's own attacks get limits only where they need them", async () => {
    const own = { ...network, attacks: pair, threats: [open] };
    const quotas = deal("a", "b");
    const tight = await kubernetes(own, { placements: at("a", "b"), quotas });
    expect(limitsBySite(tight.text)).toMatchObject({ a: [{ target: "x" }], b: [{ target: "y" }] });
    expect(tight.text).toContain('Not covered: the threat "any".');
    const ample = await kubernetes(own, { placements: at("a", "b", "x"), quotas });
    expect(limitsBySite(ample.text)).toEqual({ a: [], b: [], x: [] });
    expect(ample.text).toContain(`Covered: the scenario's own attacks and the threat "any", one at a time`);
  });

  test("a threat's id stays text", async () => {
    const id = "x\nkind: Secret\u2028\x1b[2J";
    const { text } = await kubernetes({ ...network, threats: [{ ...open, id }] }, { placements: at("a"), quotas: [] });
    for (const raw of ["\nkind: Secret", "\u2028", "\x1b"]) expect(text).not.toContain(raw);
    expect(podsIn(text)).toHaveLength(1);
  });

  test.each([
    [scenario, { threat: "april" }, /"april" is no threat.*"any" and "march"/],
    [scenario, { lost: "a" }, /no attacks of its own.*`threat`/],
    [scenario, { threat: "march", lost: "y" }, /has none at y-town.*"a", "b" and "x"/],
    [scenario, { threat: "march", lost: "z" }, /"z" names no one node/],
    [scenario, { threat: "march", threats: false }, /not both/],
    [scenario, { threat: "march", format: "lp" }, /holds them all/],
    [{ ...scenario, survive: 0 }, { threat: "march", lost: "a" }, /`survive: 1`/],
  ])("a case that the plan does not have is refused (%#)", async (given, options, cause) => {
    const refused = kubernetes(given, plan, options);
    await expect(refused).rejects.toBeInstanceOf(InputError);
    await expect(refused).rejects.toThrow(cause);
  });
});
