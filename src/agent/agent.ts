import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { SiteAck, SiteLimits } from "../domain/site-protocol.js";
import { formatNumber, plural } from "../domain/text/format.js";
import { type Driver, distinct } from "./driver.js";
import { type Lease, leaseOf, loadLease, saveLease, secondsLeft } from "./lease.js";
import { Refusal, type ServiceClient } from "./service-client.js";
import { shareOf } from "./site-share.js";

export interface AgentOptions {
  site: string;
  /** Tells the site's agents apart. */
  name: string;
  /** Set where the agent stands for one filter of this type, and not for the whole site. */
  filter?: string;
  client: ServiceClient;
  driver: Driver;
  /** A file that keeps the last limits for the agent's next start. */
  state?: string;
  log(line: string): void;
  signal: AbortSignal;
}

/** In seconds: the pauses between attempts to reach the service. */
const [FIRST_RETRY, LAST_RETRY] = [0.1, 5];
/** In seconds. */
const LONGEST_PAUSE = 60;

/**
 * Keeps a site's filter in step with the service. One loop fetches the limits and another enforces them, so a service
 * that hangs cannot keep limits alive, and a slow driver misses no change.
 */
export class Agent {
  /** Whether the driver's last run succeeded. It does not depend on the service, which may be down. */
  isReady = false;
  private lease?: Lease;
  private readonly events = new EventEmitter();
  private readonly lastSaid = new Map<string, string | undefined>();

  constructor(private readonly options: AgentOptions) {}

  /** Runs until the signal. The limits then stay in force, so that a restart lets no attack through. */
  async run(): Promise<void> {
    const { state, site, signal } = this.options;
    try {
      if (state) this.lease = loadLease(state, site);
    } catch (error) {
      this.options.log(`warning: ${state} is ignored: ${causeOf(error)}`);
    }
    const unlessStopped = (error: unknown) => (signal.aborted ? undefined : Promise.reject(error));
    await Promise.all([this.fetchLimits(), this.enforceLimits()].map((loop) => loop.catch(unlessStopped)));
  }

  private async fetchLimits(): Promise<void> {
    const { client, signal } = this.options;
    let [last, retry]: [SiteLimits | undefined, number] = [undefined, FIRST_RETRY];
    while (!signal.aborted) {
      try {
        // Only an answer renews the lease, so the wait for a change is cut short well before the lease ends.
        const held: SiteLimits | undefined = last && (await client.limitsAfter(last.revision, last.lifetime / 2));
        const limits: SiteLimits = held ?? (await client.limits());
        this.say("service", "The service answers.");
        const renewed: SiteLimits | undefined = isDeepStrictEqual(limits, last) ? last : undefined;
        [last, retry] = [renewed ?? limits, FIRST_RETRY];
        this.lease = leaseOf(last);
        // A proxy that drops the query must not make this a busy loop.
        if (renewed) await sleep(FIRST_RETRY * 1e3, undefined, { signal });
        else this.events.emit("change");
      } catch (error) {
        // An agent that holds limits stays, to keep them and to end them.
        if (signal.aborted || (error instanceof Refusal && !this.lease)) throw error;
        this.say("service", `warning: Cannot get the limits, and will keep trying: ${causeOf(error)}`);
        // At random, so that the agents of a service that comes back do not all call at once.
        await sleep(retry * (500 + 500 * Math.random()), undefined, { signal });
        [last, retry] = [undefined, Math.min(2 * retry, LAST_RETRY, this.lease?.limits.heartbeat ?? Infinity)];
      }
    }
  }

  private async enforceLimits(): Promise<void> {
    const { signal } = this.options;
    // Until the service is heard, whatever an earlier agent left in force stays so.
    if (!this.lease) await once(this.events, "change", { signal });
    let saved: Lease | undefined;
    while (!signal.aborted) {
      const [lease, started] = [this.lease as Lease, performance.now()];
      const left = secondsLeft(lease);
      const ack = await this.enforce(lease.limits, left);
      if (lease !== saved) this.save(lease);
      saved = lease;
      await this.acknowledge(ack, lease.limits.heartbeat);
      // A renewal must reach the driver before the lease that it knows of ends.
      const { heartbeat, lifetime } = lease.limits;
      const pause =
        started + 1e3 * Math.min(heartbeat, lifetime / 3, left || Infinity, LONGEST_PAUSE) - performance.now();
      // The service takes its limits from a site that fails, and hands them back once it works: that must not spin.
      if (ack.error) await sleep(pause, undefined, { signal });
      else if (this.lease?.limits === lease.limits) await this.nextChange(pause);
    }
  }

  private async enforce(given: SiteLimits, secondsLeft: number): Promise<SiteAck> {
    const { driver, filter } = this.options;
    try {
      if (secondsLeft === 0) {
        await driver.enforce([], 0);
        this.isReady = true;
        const seconds = formatNumber(given.lifetime);
        this.say("limits", `warning: The limits were removed, as the service has not renewed them for ${seconds} s.`);
        return {};
      }
      const share = shareOf(given, filter);
      const outcome = await driver.enforce(share.limits, secondsLeft);
      this.isReady = true;
      const skipped = [...share.skipped, ...outcome.skipped];
      const inForce = distinct(share.limits).length - outcome.skipped.length;
      const lines = skipped.map(
        ({ target, vector = "all traffic", reason }) => `warning: Not filtering ${vector} for ${target}. ${reason}`,
      );
      this.say("limits", `Revision ${given.revision}: ${plural(inForce, "limit")} in force.`, ...lines);
      return { revision: given.revision, skipped, traffic: outcome.traffic };
    } catch (error) {
      this.isReady = false;
      this.say("limits", `warning: Cannot apply the limits, and will keep trying: ${causeOf(error)}`);
      return { error: causeOf(error) };
    }
  }

  private async acknowledge(ack: SiteAck, heartbeat: number): Promise<void> {
    const { client, name, filter, signal } = this.options;
    try {
      // After three heartbeats the site counts as lost, and the limits may need enforcing again.
      await client.acknowledge({ ...ack, agent: name, filter }, 3 * heartbeat);
      this.say("ack");
    } catch (error) {
      if (!signal.aborted) this.say("ack", `warning: Cannot acknowledge the limits: ${causeOf(error)}`);
    }
  }

  /** A full disk must not keep limits from being enforced. */
  private save(lease: Lease): void {
    const { state, site } = this.options;
    try {
      if (state) saveLease(state, site, lease);
      this.say("state");
    } catch (error) {
      this.say("state", `warning: ${causeOf(error)}`);
    }
  }

  /** Waits for new limits or the signal, but no longer than so many milliseconds. */
  private async nextChange(milliseconds: number): Promise<void> {
    const timer = setTimeout(() => this.events.emit("change"), milliseconds);
    await once(this.events, "change", { signal: this.options.signal }).finally(() => clearTimeout(timer));
  }

  /** Logs what is new on a topic, so that a fault that lasts is told once. */
  private say(topic: string, ...lines: string[]): void {
    const text = lines.join("\n");
    if (this.lastSaid.get(topic) !== text) for (const line of lines) this.options.log(line);
    this.lastSaid.set(topic, text);
  }
}

/** `fetch` says only "fetch failed", and keeps the reason as its cause. */
function causeOf(error: unknown): string {
  const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
  return cause?.message || cause?.code || message;
}
