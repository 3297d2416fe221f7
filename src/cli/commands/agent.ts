import { hostname } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Address } from "../../agent/probes.js";
import type { StartOptions } from "../../agent/start.js";
import { InputError } from "../../domain/errors.js";
import { listed } from "../../domain/text/format.js";
import { untilInterrupted } from "../long-run.js";
import { count } from "../option-values.js";
import { note } from "../output.js";

type Flags = Omit<StartOptions, "service" | "alsoDrop" | "log" | "signal"> & { service: string; alsoDrop?: string };

/** The flags that only some drivers take. */
const DRIVER_FLAGS: Record<Flags["driver"], string[]> = {
  file: ["--file", "--reload", "--check"],
  nftables: ["--also-drop", "--pass-excess"],
  flowspec: ["--also-drop", "--gobgp", "--max-rules"],
};

export function register(program: Command): void {
  program
    .command("agent")
    .description("enforce the limits that the service hands to one site, until stopped")
    .requiredOption("--service <url>", "the service's address; the token is read from $SCRUBPLAN_TOKEN")
    .requiredOption("--site <node>", "this site's id in the scenario")
    .addOption(
      new Option("--driver <driver>", "how to filter").choices(Object.keys(DRIVER_FLAGS)).makeOptionMandatory(),
    )
    .option("--filter <id>", "stand for one filter of this type (default: for the whole site)")
    .addOption(new Option("--name <name>", "tells a site's agents apart").default(hostname(), "the host's name"))
    .option("--state <file>", "keep the last limits here, for a restart while the service is down")
    .option("--probes <host:port>", "serve /healthz and /readyz here", address)
    .option("--file <file>", "for file: where to write the limits")
    .option("--reload <command>", "for file: run after each change, so that the filter reads it")
    .option("--check <command>", "for file: run at each heartbeat; the site counts as lost while it fails")
    .option(
      "--also-drop <vectors>",
      "for nftables and flowspec: vectors to drop although legitimate traffic matches too",
    )
    .option("--pass-excess", "for nftables: drop each limit's rate and pass the rest (default: drop all that matches)")
    .addOption(
      new Option("--gobgp <host:port>", "for flowspec: gobgpd's API")
        .argParser(address)
        .default({ host: "127.0.0.1", port: 50051 }, "127.0.0.1:50051"),
    )
    .option("--max-rules <count>", "for flowspec: the most rules that the routers are sent", count, 200)
    .action(run);
}

async function run(flags: Flags, command: Command): Promise<void> {
  const { startAgent } = await import("../../agent/start.js");
  const { readAlsoDrop, readServiceUrl } = await import("../../read/agent-settings.js");
  checkDriverFlags(flags.driver, command);
  const settings = { service: readServiceUrl(flags.service), alsoDrop: readAlsoDrop(flags.alsoDrop?.split(",")) };
  const token = process.env.SCRUBPLAN_TOKEN;
  await untilInterrupted((signal) => startAgent({ ...flags, ...settings, token, log: note, signal }));
  note("Stopped. The limits stay in force.");
}

function checkDriverFlags(driver: Flags["driver"], command: Command): void {
  const given = command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === "cli");
  for (const { long = "" } of given) {
    const takers = Object.entries(DRIVER_FLAGS).flatMap(([name, flags]) => (flags.includes(long) ? name : []));
    if (takers.length > 0 && !takers.includes(driver)) {
      throw new InputError(`${long} goes with ${listed(takers)}, not with the driver ${driver}. Leave it out.`);
    }
  }
}

function address(text: string): Address {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))?:(\d+)$/.exec(text) ?? [];
  if (Number(port) > 0 && Number(port) < 65_536) return { host: bracketed ?? plain, port: Number(port) };
  throw new InvalidArgumentError("Give a host and a port, such as 127.0.0.1:8751 or [::1]:8751, or only :8751.");
}
