import { InputError } from "../domain/errors.js";
import type { SiteAck, SiteLimits } from "../domain/site-protocol.js";
import { formatNumber } from "../domain/text/format.js";
import { readLimits } from "./read-limits.js";

/** In seconds. The service holds a request for up to 25. */
const LONGEST_WAIT = 35;
const LONGEST_ANSWER = 10;

/** The service understood the request, and will not serve this token or this site. */
export class Refusal extends InputError {}

export interface ServiceClient {
  limits(): Promise<SiteLimits>;
  /** Waits until the limits are no longer those of `revision`. Gives undefined if no answer came within `seconds`. */
  limitsAfter(revision: number, seconds: number): Promise<SiteLimits | undefined>;
  acknowledge(ack: SiteAck, seconds: number): Promise<void>;
}

class Silence extends Error {}

export function serviceClient(service: URL, site: string, token: string, stop: AbortSignal): ServiceClient {
  const base = `${service.origin}${service.pathname.replace(/\/$/, "")}/api/v1/sites/${encodeURIComponent(site)}`;

  async function request(path: string, seconds: number, body?: SiteAck): Promise<string> {
    stop.throwIfAborted();
    const controller = new AbortController();
    const abort = (): void => controller.abort(new Silence(`no answer came within ${formatNumber(seconds)} s.`));
    const timer = setTimeout(abort, seconds * 1e3);
    stop.addEventListener("abort", abort);
    try {
      const answer = await fetch(`${base}/${path}`, {
        method: body ? "POST" : "GET",
        headers: { authorization: `Bearer ${token}`, ...(body && { "content-type": "application/json" }) },
        body: body && JSON.stringify(body),
        redirect: "error",
        signal: controller.signal,
      });
      const text = await answer.text();
      if (answer.ok) return text;
      throw failure(answer.status, text);
    } finally {
      clearTimeout(timer);
      stop.removeEventListener("abort", abort);
    }
  }

  async function limits(query: string, seconds: number): Promise<SiteLimits> {
    const data = jsonIn(await request(`limits${query}`, seconds));
    if (data === undefined) throw new Error("the answer is no JSON. Check that --service is scrubplan's address.");
    return readLimits(data, "its answer");
  }

  return {
    limits: () => limits("", LONGEST_ANSWER),
    limitsAfter: (revision, seconds) =>
      limits(`?after=${revision}`, Math.min(seconds, LONGEST_WAIT)).catch((error) =>
        error instanceof Silence ? undefined : Promise.reject(error),
      ),
    acknowledge: async (ack, seconds) => void (await request("ack", Math.min(seconds, LONGEST_ANSWER), ack)),
  };
}

function failure(status: number, body: string): Error {
  const said = (jsonIn(body) as { error?: { message?: unknown } } | null | undefined)?.error?.message;
  // Anything else may come from a proxy, while the service behind it restarts.
  if (typeof said !== "string") return new Error(`it answers with status ${status}.`);
  if (![401, 403, 404].includes(status)) return new Error(`it answers ${status}: ${said}`);
  return new Refusal(`The service refuses this agent (${status}): ${said}`);
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
