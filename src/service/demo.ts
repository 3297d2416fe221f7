// The example network, with simulated sites and a scripted attack. Nothing here touches a packet.
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { plan } from "../api/plan.js";
import { leastFilteredRoutes, Routes } from "../check/routes.js";
import { LimitError } from "../domain/errors.js";
import { groupBy } from "../domain/group-by.js";
import { hasPlan } from "../domain/plan.js";
import type { LimitTraffic } from "../domain/site-protocol.js";
import { readScenario } from "../read/scenario.js";
import { raise, readReport, remove } from "./alerts.js";
import type { Controller } from "./loop/controller.js";
import { type ServeOptions, type Service, settingsOf } from "./options.js";
import { start } from "./start.js";

const DETECTOR = "detector:demo";
const ALERTS = {
  ntp: { address: "203.0.113.10", rate: "25 Gbps", vector: "ntp", packetSize: 468 },
  dns: { address: "198.51.100.53", source: "agp", rate: "10 Gbps", vector: "dns", packetSize: 1200 },
  surge: { address: "203.0.113.80", source: "bcn", rate: "120 Gbps", vector: "memcached", packetSize: 1400 },
};

/** What happens at each heartbeat of a round, which then starts again. */
const SCRIPT = new Map<number, keyof typeof ALERTS | "outage" | "repair" | "calm">([
  [1, "ntp"],
  [8, "dns"],
  [15, "outage"],
  [30, "repair"],
  [35, "surge"],
  [110, "calm"],
]);
const ROUND = 120;

export async function serveDemo(options: Omit<ServeOptions, "state">): Promise<Service> {
  const root = dirname(createRequire(import.meta.url).resolve("scrubplan/package.json"));
  const scenario = await readScenario(join(root, "examples/standing.yaml"));
  const standing = await plan(scenario, { gap: 0.1 });
  if (!hasPlan(standing)) throw new LimitError("No plan for the example was found in time. Try a less busy machine.");

  const state = mkdtempSync(join(tmpdir(), "scrubplan-demo-"));
  const forget = (): void => rmSync(state, { recursive: true, force: true });
  try {
    const settings = settingsOf({ mode: "auto", heartbeat: 1, ...options, state, launch: () => {} });
    const { controller, ...service } = await start(scenario, standing, { ...settings, simulated: true });
    const timer = setInterval(player(controller), 1000 * settings.heartbeat);
    const close = (): Promise<void> => {
      clearInterval(timer);
      return service.close().then(forget);
    };
    return { ...service, close };
  } catch (error) {
    forget();
    throw error;
  }
}

/** Gives a function that plays one heartbeat. */
function player(controller: Controller): () => void {
  const { store, settings } = controller;
  let beat = 0;
  let silent: string | undefined;
  return () => {
    const step = SCRIPT.get(beat++ % ROUND);
    if (step === "outage") silent = controller.planned.allocation.plan.quotas[0]?.node;
    else if (step === "repair") silent = undefined;
    else if (step) {
      const played = store.change((draft) => {
        if (step === "calm") for (const id of Object.keys(ALERTS)) remove(draft, id, DETECTOR);
        else raise(draft, step, readReport(ALERTS[step], controller.network), DETECTOR, settings);
      });
      played.catch(({ message }) => store.log(DETECTOR, "refused", message));
    }
    const traffic = groupBy(simulatedDrops(controller), ({ node }) => node);
    for (const node of controller.sites().keys()) {
      if (node === silent) continue;
      controller.hear(node, { revision: controller.handoutAt(node).revision, traffic: traffic.get(node) });
    }
  };
}

/** Each attack takes the route on which it meets the least filtering. */
function simulatedDrops({ planned, settings }: Controller): (LimitTraffic & { node: string })[] {
  if (settings.mode === "observe") return [];
  const { scenario, plan: live } = planned.allocation;
  return leastFilteredRoutes(new Routes(scenario), live.quotas).flatMap(({ route, left }, at) => {
    const { target, vector, rate, packetSize = 500 } = scenario.attacks[at];
    return route.flatMap((node, hop) => {
      const droppedBytes = (((left[hop - 1] ?? rate) - left[hop]) * 1e6) / 8;
      const counters = { seconds: 1, droppedBytes, droppedPackets: droppedBytes / packetSize, passedBytes: 0 };
      return droppedBytes > 0 ? { node, target, vector, ...counters } : [];
    });
  });
}
