// Puts the service's parts together, and takes them apart again.
import type { AddressInfo } from "node:net";
import { createSecureContext } from "node:tls";
import { checkPlacements } from "../api/arguments/plan.js";
import { checkScenario } from "../api/arguments/scenario.js";
import { InputError } from "../domain/errors.js";
import type { PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { quoted } from "../domain/text/numerals.js";
import { FlowWindow } from "./detectors/flows.js";
import { follow } from "./detectors/follow.js";
import { Watch } from "./detectors/watch.js";
import { createServer } from "./http/server.js";
import { Controller } from "./loop/controller.js";
import { Network } from "./network.js";
import type { Service, Settings } from "./options.js";
import { StateFolder } from "./state-folder.js";
import { Store } from "./store.js";

const TICK_MS = 250;

export async function start(
  scenario: Scenario,
  plan: PlanInput,
  settings: Settings,
): Promise<Service & { controller: Controller }> {
  const networkOf = (given: Scenario, standing: PlanInput): Network =>
    new Network(checkScenario(given), checkPlacements("plan", standing), settings);
  const network = networkOf(scenario, plan);
  const address = addressOf(settings.listen);
  checkTls(settings);
  const flows = settings.flows === undefined ? undefined : new FlowWindow(network, settings);

  const undo: (() => unknown)[] = [];
  async function close(): Promise<void> {
    for (let step = undo.pop(); step; step = undo.pop()) await step();
  }
  try {
    const folder = await StateFolder.open(settings.state);
    undo.push(() => folder.close());
    const token = settings.token ?? folder.token();
    const store = new Store(folder, settings.onLog);
    undo.push(() => store.close());
    const controller = new Controller(network, store, settings);
    undo.push(() => controller.stop());
    const watch = new Watch(controller, flows);
    const [server] = await Promise.all([createServer(controller, watch, token), controller.start()]);
    await server.listen(address).catch(({ message }) => {
      throw new InputError(`Cannot listen at ${settings.listen} (${message}). Choose another address or port.`);
    });
    undo.push(() => server.close());

    const timer = setInterval(() => {
      controller.tick();
      watch.tick();
    }, TICK_MS);
    undo.push(() => clearInterval(timer));
    if (flows) {
      const stopping = new AbortController();
      flows.onTrouble = (message) => store.log("flows", "failed", message);
      void follow(
        settings.flows as string,
        (line) => flows.add(line),
        (message) => flows.complain(message),
        stopping.signal,
      );
      undo.push(() => stopping.abort());
    }

    const { port } = server.server.address() as AddressInfo;
    const url = `${settings.tls ? "https" : "http"}://${settings.listen.replace(/\d+$/, String(port))}`;
    store.log("service", "started", `${url} in ${settings.mode} mode`);
    function reload(next: Scenario, standing: PlanInput): void {
      const changed = networkOf(next, standing);
      flows?.use(changed);
      controller.network = changed;
      store.log("service", "reloaded", "the scenario and the plan");
      controller.wake();
    }
    return { url, token, reload, close, controller };
  } catch (error) {
    await close();
    throw error;
  }
}

function addressOf(listen: string): { host: string; port: number } {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+)):(\d{1,5})$/.exec(listen) ?? [];
  if (Number(port) < 2 ** 16) return { host: bracketed ?? plain, port: Number(port) };
  throw new InputError(`${quoted(listen)} is no address to listen at. Write one such as 127.0.0.1:8750 or [::]:8750.`);
}

function checkTls({ tls }: Settings): void {
  if (tls === undefined) return;
  try {
    if (!tls.cert || !tls.key) throw new Error("one is missing");
    createSecureContext(tls);
  } catch (error) {
    throw new InputError(`The certificate and key cannot be used (${(error as Error).message}). Give a pair in PEM.`);
  }
}
