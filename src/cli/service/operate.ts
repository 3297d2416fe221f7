// The commands status, accept and token.
import { type Command, Option } from "commander";
import { InputError } from "../../domain/errors.js";
import type { State } from "../../service/view.js";
import { print, printJson } from "../output.js";
import { addClientFlags, type ClientFlags, call, change } from "./client.js";

export function register(program: Command): void {
  addClientFlags(program.command("status").description("show a running service's alerts, sites and offers")).action(
    async (flags: ClientFlags) => show(await call<State>(flags, "GET", "/state"), flags),
  );

  addClientFlags(
    program
      .command("accept")
      .description("accept an offer of the service's, which runs its launch command")
      .argument("<offer>", "its id, as status shows it"),
  ).action(async (id: string, flags: ClientFlags) =>
    show(await change(flags, "POST", `/offers/${encodeURIComponent(id)}/accept`), flags),
  );

  addClientFlags(
    program
      .command("token")
      .description("make a token for a site's agents, or for a detector")
      .addOption(new Option("--site <node>", "it reads and acknowledges this site's limits").conflicts("detector"))
      .option("--detector <name>", "it raises alerts, and ends its own"),
  ).action(async (flags: ClientFlags & { site?: string; detector?: string }) => {
    const name = flags.site ?? flags.detector;
    if (name === undefined) throw new InputError("Say whose token it is, with --site or --detector.");
    const role = flags.site === undefined ? "detector" : "site";
    const answer = await call<{ token: string }>(flags, "POST", "/tokens", { role, name });
    if (flags.json) printJson(answer);
    else process.stdout.write(`${answer.token}\n`);
  });
}

async function show(answer: State | { revision: number }, { json }: ClientFlags): Promise<void> {
  if (json || !("alerts" in answer)) printJson(answer);
  else print((await import("./status-text.js")).statusText(answer));
}
