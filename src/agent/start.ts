import { InputError } from "../domain/errors.js";
import { checkWritable } from "../write/atomic-file.js";
import { Agent, type AgentOptions } from "./agent.js";
import type { Driver } from "./driver.js";
import { type FileOptions, fileDriver } from "./drivers/file.js";
import { type FlowspecOptions, flowspecDriver } from "./drivers/flowspec.js";
import { nftablesDriver } from "./drivers/nftables.js";
import { type Address, serveProbes } from "./probes.js";
import { serviceClient } from "./service-client.js";

export interface StartOptions
  extends Pick<AgentOptions, "site" | "name" | "filter" | "state" | "log" | "signal">,
    Partial<FileOptions>,
    FlowspecOptions {
  service: URL;
  token?: string;
  driver: "file" | "nftables" | "flowspec";
  passExcess?: boolean;
  probes?: Address;
}

/** Runs an agent with its driver and its probes, until the signal. */
export async function startAgent(options: StartOptions): Promise<void> {
  const { service, site, state, probes, log, signal } = options;
  const client = serviceClient(service, site, checkedToken(options.token), signal);
  if (state !== undefined) checkWritable(state);
  if (service.protocol === "http:" && !/^(localhost|127\.[\d.]+|\[::1\])$/.test(service.hostname)) {
    log("warning: Over http, anyone on the path can read the token and change the limits. Use https.");
  }
  const agent = new Agent({ ...options, client, driver: driverOf(options) });
  const server = probes && (await serveProbes(probes, () => agent.isReady));
  await agent.run().finally(() => server?.close());
}

function checkedToken(given = ""): string {
  const token = given.trim();
  if (/^[!-~]+$/.test(token)) return token;
  const fault = token ? "holds a space or another character that no token has" : "is not set";
  throw new InputError(`SCRUBPLAN_TOKEN ${fault}. Set it to what "scrubplan token --site SITE" prints.`);
}

function driverOf(options: StartOptions): Driver {
  const { driver, site, filter, file } = options;
  if (driver === "flowspec") return flowspecDriver(options);
  if (driver === "nftables") return nftablesDriver({ ...options, owner: filter ? `${site}_${filter}` : site });
  if (!file) throw new InputError("The file driver needs --file. Give the path that the filter reads its limits from.");
  checkWritable(file);
  return fileDriver({ ...options, file });
}
