// What the service offers to do, and never does unless a person accepts it.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { idleFilters, mergePlacements } from "../domain/placements.js";
import { hasPlan, type Placement } from "../domain/plan.js";
import { listed } from "../domain/text/format.js";
import { OPERATOR } from "./alerts.js";
import { MOST } from "./bounds.js";
import { suffices } from "./loop/allocate.js";
import type { Controller } from "./loop/controller.js";
import { holdupsOf, movingIn } from "./loop/handover.js";
import type { Launch } from "./options.js";
import { Refusal } from "./refusal.js";

/** Its id follows from its content, so that accepting it can do only what the person saw. */
export type Offer = Launch & { id: string };

const KEPT_OUTPUT = 1000;

export function offersOf(controller: Controller): Offer[] {
  const { planned, network, running, store } = controller;
  const { added, blackholes } = store.desired;
  const { proposal, blackhole } = controller.adviser.adviceFor(planned);
  const launches: Launch[] = [];
  if (controller.ignoresAdded) launches.push({ action: "stop", filters: added });
  else if (planned.demand === controller.demand) {
    const { allocation, wanted } = planned;
    const more = (proposal && hasPlan(proposal) && proposal.added) || [];
    if (more.length > 0 && network.misfits([...running, ...more]).length === 0) {
      launches.push({ action: "start", filters: more });
    }
    if (blackhole) launches.push({ action: "blackhole", prefixes: blackhole });
    if (added.length > 0 && suffices(allocation)) {
      const settled = movingIn(holdupsOf(controller.handouts, wanted, controller.sites())).size === 0;
      const idle = settled ? idleFilters(allocation.scenario, added, network.standing, allocation.plan) : [];
      if (idle.length > 0) launches.push({ action: "stop", filters: idle });
    }
  }
  for (const prefix of blackholes) launches.push({ action: "release", prefixes: [prefix] });
  return launches.map((launch) => ({
    id: createHash("sha256").update(JSON.stringify(launch)).digest("hex").slice(0, 8),
    ...launch,
  }));
}

export function describeLaunch(launch: Launch): string {
  const items =
    "prefixes" in launch
      ? launch.prefixes
      : launch.filters.map(({ node, filter, count }) => `${count} ${filter} at ${node}`);
  return `${launch.action} ${listed(items, Infinity)}`;
}

/** Gives a function that carries out an offer, one at a time, and resolves with the new revision. */
export function accepter(controller: Controller): (id: string) => Promise<number> {
  let busy = false;
  return async (id) => {
    if (busy) throw new Refusal("conflict", "Another offer is being carried out. Try again when it is done.");
    const offer = offersOf(controller).find((each) => each.id === id);
    if (!offer) throw new Refusal("not-found", "There is no such offer, or it is out of date. The state lists them.");
    const { id: _, ...launch } = offer;
    busy = true;
    return carryOut(controller, launch).finally(() => {
      busy = false;
    });
  };
}

async function carryOut(controller: Controller, launch: Launch): Promise<number> {
  const { store, settings } = controller;
  const command = settings.launch;
  if (!command) {
    throw new Refusal("conflict", "No launch command is set. Give one, or `true` if you carry out offers by hand.");
  }
  const record = (done: boolean): Promise<number> =>
    store.change((draft) => {
      const adds = (launch.action === "start" || launch.action === "blackhole") === done;
      if ("prefixes" in launch) {
        const others = draft.blackholes.filter((prefix) => !launch.prefixes.includes(prefix));
        draft.blackholes = adds ? [...others, ...launch.prefixes] : others;
      } else {
        const change = launch.filters.map((each): Placement => (adds ? each : { ...each, count: -each.count }));
        draft.added = mergePlacements(controller.network.scenario, [...draft.added, ...change]);
      }
    });

  // Nothing is counted on before it runs, or after it may have stopped.
  const withdraws = launch.action === "stop" || launch.action === "release";
  const revision = withdraws ? await record(true) : undefined;
  store.log(OPERATOR, "accepted", describeLaunch(launch));
  try {
    await (typeof command === "string" ? runCommand(command, launch) : command(launch));
  } catch (error) {
    const message = `Could not ${describeLaunch(launch)}. ${(error as Error).message}`;
    store.log("service", "failed", message);
    if (withdraws) await record(false);
    throw new Refusal("launch-failed", message);
  }
  return revision ?? record(true);
}

/** Names reach the command as JSON on its standard input, and never as part of its text. */
function runCommand(command: string, launch: Launch): Promise<void> {
  const { SCRUBPLAN_TOKEN, ...env } = process.env;
  const child = spawn(command, {
    shell: true,
    env: { ...env, SCRUBPLAN_ACTION: launch.action },
    stdio: ["pipe", "ignore", "pipe"],
    timeout: 1000 * MOST.launchSeconds,
    killSignal: "SIGKILL",
  });
  let output = "";
  child.stderr.on("data", (text) => {
    output = (output + text).slice(-KEPT_OUTPUT);
  });
  // A command need not read its input.
  child.stdin.on("error", () => {}).end(`${JSON.stringify(launch)}\n`);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("exit", (code, signal) => {
      if (code === 0) return resolve();
      // Its last words may still be in the pipe, which a program that it started may hold open for good.
      setTimeout(() => reject(new Error(`The launch command ended with ${code ?? signal}. ${output}`.trim())), 50);
    });
  });
}
