import { once } from "node:events";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../domain/errors.js";
import type { PlanInput } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import type { LogEntry, ServeOptions, Service } from "../../service/serve.js";
import { tuneForManySolves } from "../engine-flags.js";
import { untilInterrupted } from "../long-run.js";
import { amount, count, rate, seconds } from "../option-values.js";
import { note, print, warn } from "../output.js";
import { readSecret } from "./client.js";

interface ServeFlags extends Omit<ServeOptions, "state"> {
  plan?: string;
  state?: string;
  tlsCert?: string;
  tlsKey?: string;
  threshold?: Record<string, number>;
  demo?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("serve")
    .description("take alerts, and hand each site the limits that stop them, until stopped")
    .argument("[scenario]", "a YAML or JSON scenario; SIGHUP reads it and the plan again")
    .option("--plan <file>", "the filters that run; only its placements are read")
    .option("--state <folder>", "where to keep the alerts, the limits and the log")
    .option("--listen <host:port>", "where to listen; port 0 picks a free one (default: 127.0.0.1:8750)")
    .addOption(
      new Option("--mode <mode>", "when limits are handed out (default: approve)").choices([
        "observe",
        "approve",
        "auto",
      ]),
    )
    .option("--tls-cert <file>", "serve HTTPS with this certificate, in PEM")
    .option("--tls-key <file>", "its private key")
    .option("--borders <nodes>", "a class or a list: where an alert without a source may enter")
    .option("--allow <prefixes>", "addresses that are never filtered; may be repeated", moreOf)
    .option("--ttl <seconds>", "how long an alert lives unless it says otherwise (default: 3600)", seconds)
    .option("--hold-down <seconds>", "how long an ended alert keeps its limits (default: 60)", amount)
    .option("--heartbeat <seconds>", "between an agent's reports; three missed lose the site (default: 5)", seconds)
    .option("--lifetime <seconds>", "how long an agent keeps its limits without the service (default: 3600)", seconds)
    .option("--time-limit <seconds>", "for one allocation or proposal (default: 10)", seconds)
    .option("--launch <command>", "carries out an accepted offer, which it gets as JSON on standard input")
    .option("--flows <file>", "follow this file or pipe of flow records in JSON, or - for standard input")
    .option("--threshold <[vector=]rate>", "flows above it raise an alert; may be repeated", moreThresholds)
    .option("--window <seconds>", "the time over which flows are averaged (default: 10)", seconds)
    .option("--sampling <N>", "multiply the counts of records that state no sampling rate", count)
    .addOption(
      new Option("--demo", "serve an example network, with simulated sites and attacks").conflicts([
        "plan",
        "state",
        "launch",
        "flows",
      ]),
    )
    .option("--json", "print the address as JSON")
    .action(run);
}

async function run(file: string | undefined, flags: ServeFlags): Promise<void> {
  const { plan, state, tlsCert, tlsKey, threshold, demo, json, ...rest } = flags;
  if (demo ? file !== undefined : !(file && plan && state)) {
    throw new InputError("Give a scenario, --plan and --state, or else --demo alone.");
  }
  if (!tlsCert !== !tlsKey) throw new InputError("Give --tls-cert and --tls-key together.");
  const options = {
    ...rest,
    thresholds: threshold,
    token: process.env.SCRUBPLAN_TOKEN || undefined,
    tls: tlsCert && tlsKey ? { cert: readSecret(tlsCert), key: readSecret(tlsKey) } : undefined,
    onLog: ({ time, by, event, message }: LogEntry) =>
      note(`${time} ${demo ? "simulated " : ""}${by} ${event} ${message}`),
  };
  tuneForManySolves({ leansOnSolver: true });
  // A log that cannot be written must not end the service.
  process.stderr.on("error", () => {});

  await untilInterrupted(async (signal) => {
    const service = demo
      ? await (await import("../../service/demo.js")).serveDemo(options)
      : await serveFiles(file as string, plan as string, { ...options, state: state as string });
    const { url, token } = service;
    if (json) process.stdout.write(`${JSON.stringify({ url, ...(demo && { token, simulated: true }) })}\n`);
    else if (demo) {
      print("This is a simulation: no site exists, and no packet is sent. To watch it, run in another terminal:");
      const secret = options.token ? "" : `SCRUBPLAN_TOKEN=${token} `;
      process.stdout.write(`  ${secret}scrubplan status --service ${url}\n`);
    } else print(`Listening at ${url}.${options.token ? "" : ` The operator's token is in ${state}/token.`}`);
    if (!/^(https:|http:\/\/(127\.|localhost:|\[::1\]))/.test(url)) {
      warn(["Tokens cross the network in the clear. Give --tls-cert and --tls-key, or put a TLS proxy in front."]);
    }
    if (!signal.aborted) await once(signal, "abort");
    await service.close();
  });
}

async function serveFiles(file: string, planFile: string, options: ServeOptions): Promise<Service> {
  const [{ readScenario }, { readPlan }, { serve }] = await Promise.all([
    import("../../read/scenario.js"),
    import("../../read/plan-file.js"),
    import("../../service/serve.js"),
  ]);
  async function read(): Promise<[Scenario, PlanInput]> {
    const scenario = await readScenario(file, { skipAttacks: true });
    warn(scenario.warnings);
    return [scenario, await readPlan(planFile, scenario, { placementsOnly: true })];
  }
  const starting = read().then((input) => serve(...input, options));
  // In turn, so that the latest files are the last to be taken.
  let last: Promise<unknown> = starting.catch(() => {});
  process.on("SIGHUP", () => {
    last = last
      .then(async () => (await starting).reload(...(await read())))
      .catch(({ message }) => warn(["The old scenario and plan stay in use.", ...message.split("\n")]));
  });
  return starting;
}

function moreOf(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",")];
}

function moreThresholds(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [, vector = "any", stated] = /^(?:([^=]*)=)?(.*)$/s.exec(text) as RegExpExecArray;
  const mbps = rate(stated);
  if (mbps === 0) throw new InvalidArgumentError("Give a rate above 0, such as 5G or ntp=500M.");
  return { ...earlier, [vector.trim().toLowerCase()]: mbps };
}
