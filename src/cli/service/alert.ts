import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { InputError, LimitError } from "../../domain/errors.js";
import { rate, seconds } from "../option-values.js";
import { note, print, printJson } from "../output.js";
import { addClientFlags, type ClientFlags, call, change } from "./client.js";

const pathOf = (id: string): string => `/alerts/${encodeURIComponent(id)}`;

export function register(program: Command): void {
  const alert = program.command("alert").description("raise, approve or end an alert at a running service");
  const named = (name: string, description: string): Command =>
    alert.command(name).description(description).argument("<id>", "the alert's name");

  addClientFlags(
    named("raise", "raise an alert, or update it")
      .requiredOption("--rate <rate>", "such as 35G")
      .option("--target <node>", "the attacked node")
      .option("--address <prefixes>", "or else the attacked addresses", (list) => list.split(","))
      .option("--sources <nodes>", "a node, a class or a list: where it enters (default: any border)")
      .option("--vector <name>", "the kind of attack, such as ntp")
      .option("--packets <rate>", "such as 15Mpps")
      .option("--packet-size <bytes>", "in place of --packets")
      .option("--ttl <seconds>", "how long it lives (default: the service's)", seconds),
  ).action((id: string, flags: ClientFlags) => {
    const { service, tokenFile, json, ...fields } = flags;
    return send(id, flags, "PUT", pathOf(id), fields);
  });
  addClientFlags(named("approve", "let an alert's limits be handed out")).action((id: string, flags: ClientFlags) =>
    send(id, flags, "POST", `${pathOf(id)}/approve`),
  );
  addClientFlags(
    named("end", "end an alert, after its hold-down").option("--force", "at once, even while sites drop its traffic"),
  ).action((id: string, flags: ClientFlags & { force?: boolean }) =>
    send(id, flags, "DELETE", `${pathOf(id)}${flags.force ? "?force=true" : ""}`),
  );
  addClientFlags(
    alert
      .command("fastnetmon")
      .description("serve as FastNetMon Community's notify script")
      .argument("<ip>")
      .argument("<direction>")
      .argument("<pps>")
      .argument("<action>", "ban, unban or attack_details")
      .option("--min-rate <rate>", "the least rate to report, which a manual ban gets too", rate)
      .option("--retry <seconds>", "how long to keep trying, as FastNetMon calls only once", seconds, 120),
  ).action(notify);
}

async function send(id: string, flags: ClientFlags, method: string, path: string, body?: object): Promise<void> {
  const answer = await change(flags, method, path, body);
  if (flags.json) return printJson(answer);
  if (!("alerts" in answer)) return print(`The service has saved this, as revision ${answer.revision}.`);
  const alert = answer.alerts.find((each) => each.id === id);
  if (!alert) print(`${id} has ended.`);
  else if (alert.ending)
    print(`${id} is ending. Its limits stay until ${alert.endsAt}, or while sites drop its traffic.`);
  else print(`${id} is ${alert.status}. ${alert.detail ?? ""}`.trim());
}

async function notify(
  ip: string,
  direction: string,
  _pps: string,
  action: string,
  flags: ClientFlags & { minRate?: number; retry: number },
): Promise<void> {
  if (!["ban", "unban", "attack_details"].includes(action)) {
    throw new InputError("The last argument is no action of FastNetMon's. Give ban, unban or attack_details.");
  }
  // FastNetMon writes nothing for an unban, and leaves its own standard input open.
  const details = action === "unban" ? "" : await text(process.stdin);
  if (action === "attack_details") return;
  const { communityHook } = await import("../../service/detectors/fastnetmon.js");
  const body = communityHook({ ip, direction, action }, details, flags.minRate);
  const deadline = Date.now() + 1000 * flags.retry;
  for (let pause = 250; ; pause = Math.min(2 * pause, 5000)) {
    try {
      const answer = await call(flags, "POST", "/hooks/fastnetmon", body);
      return flags.json ? printJson(answer) : undefined;
    } catch (error) {
      if (!(error instanceof LimitError) || Date.now() + pause > deadline) throw error;
      note(`${error.message} Trying again.`);
      await sleep(pause);
    }
  }
}
