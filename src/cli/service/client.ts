// How the operator's commands call a running service.
import { readFileSync } from "node:fs";
import { type Command, Option } from "commander";
import { InputError, LimitError } from "../../domain/errors.js";
import type { State } from "../../service/view.js";

export interface ClientFlags {
  service: string;
  tokenFile?: string;
  json?: boolean;
}

/** Longer than a launch command may take. */
const TIMEOUT_MS = 150_000;

export function addClientFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--service <url>", "the service's address").env("SCRUBPLAN_SERVICE").default("http://127.0.0.1:8750"),
    )
    .option("--token-file <file>", "holds the token (default: $SCRUBPLAN_TOKEN)")
    .option("--json", "print the answer as JSON");
}

export function readSecret(file: string): string {
  try {
    return readFileSync(file, "utf8").trim();
  } catch (error) {
    throw new InputError([
      { file, message: `cannot be read (${(error as NodeJS.ErrnoException).code}). Check the path.` },
    ]);
  }
}

/** Throws an `InputError` if the request is refused, and a `LimitError` if another try might succeed. */
export async function call<Answer>(flags: ClientFlags, method: string, path: string, body?: object): Promise<Answer> {
  const { readServiceUrl } = await import("../../read/agent-settings.js");
  const base = readServiceUrl(flags.service).href.replace(/\/$/, "");
  const token = flags.tokenFile ? readSecret(flags.tokenFile) : process.env.SCRUBPLAN_TOKEN?.trim();
  if (!token || !/^[!-~]+$/.test(token)) {
    throw new InputError("There is no usable token. Set SCRUBPLAN_TOKEN, or give --token-file STATE/token.");
  }
  const response = await fetch(`${base}/api/v1${path}`, {
    method,
    headers: { authorization: `Bearer ${token}`, ...(body && { "content-type": "application/json" }) },
    body: body && JSON.stringify(body),
    redirect: "error",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(({ message, cause }) => {
    throw new LimitError(`No service answers at ${base} (${cause?.code ?? message}). Start it, or give --service.`);
  });
  const answer = await response.json().catch(() => undefined);
  if (response.ok && answer) return answer;
  const message = answer?.error?.message ?? `${base} answers ${response.status}, and not as scrubplan does.`;
  throw response.status < 500 ? new InputError(message) : new LimitError(message);
}

/** Makes a change, and gives the state once its plan is made. A detector's token may not read that. */
export async function change(
  flags: ClientFlags,
  method: string,
  path: string,
  body?: object,
): Promise<State | { revision: number }> {
  const accepted = await call<{ revision: number }>(flags, method, path, body);
  return call<State>(flags, "GET", `/state?planned=${accepted.revision}`).catch(() => accepted);
}
