import { isDeepStrictEqual } from "node:util";
import { mergePlacements } from "../../domain/placements.js";
import type { Placement, Quota } from "../../domain/plan.js";
import type { SiteAck } from "../../domain/site-protocol.js";
import { listed } from "../../domain/text/format.js";
import { Pool } from "../../runtime/thread-pool.js";
import { MOST } from "../bounds.js";
import type { Desired } from "../desired.js";
import type { Network } from "../network.js";
import { patienceOf, type Settings } from "../options.js";
import type { Store } from "../store.js";
import { Adviser } from "./adviser.js";
import { Agents, type Roll, type Site } from "./agents.js";
import { allocate, type LivePlan } from "./allocate.js";
import { batched } from "./batched.js";
import { demandOf, type LiveAttacks } from "./demand.js";
import { type Handout, handOver, holdupsOf, movingIn, type Wanted } from "./handover.js";
import { wantedOf } from "./site-limits.js";

/** The latest allocation, and what it was made for. */
export interface Planned {
  revision: number;
  network: Network;
  demand: LiveAttacks;
  allocation: LivePlan;
  wanted: Wanted;
}

interface Saved {
  quotas: Quota[];
  handouts: [string, Handout][];
  roll: Roll;
}

const FILE = "limits.json";
const RETRY_MS = 2000;

/** The one loop. Events only wake it, so that those that come together are served by one allocation. */
export class Controller {
  readonly agents: Agents;
  readonly adviser: Adviser;
  /** Set by `start`. */
  planned!: Planned;
  handouts: Map<string, Handout>;
  /** The traffic, by `destinationKey`, that lost its old limits and still waits for the new. */
  gaps = new Set<string>();
  /** Changes whenever the state does, but for counters. */
  version = Date.now();
  onAllocation = (_seconds: number, _failed: boolean): void => {};

  private readonly stopping = new AbortController();
  /** A thread of the loop's own, so that the first alert finds it warm and no proposal holds it up. */
  private readonly pool = new Pool(1);
  private readonly runSoon = batched(() => this.runOnce());
  private readonly waiters = new Set<() => void>();
  private readonly firstRevision: number;
  private siteRevision: number;
  private quotas: Quota[];
  /** The plan and the sites that the handouts were last brought up to. */
  private handed?: Planned;
  private known = new Map<string, Site>();
  private lastDemand?: { network: Network; desired: Desired; demand: LiveAttacks; running: Placement[] };
  private planning?: Promise<void>;
  private retryAt = Infinity;
  private unsaved = false;

  constructor(
    public network: Network,
    readonly store: Store,
    readonly settings: Settings,
  ) {
    const saved = store.folder.read<Saved>(FILE, ["quotas", "handouts", "roll"]);
    const { quotas = [], handouts = [], roll = [] } = saved ?? {};
    // Revisions follow the clock, so that none is used twice, even if the last ones were never saved.
    const revision = Math.max(Date.now(), ...handouts.map(([, handout]) => handout.revision + 1));
    this.firstRevision = this.siteRevision = revision;
    this.handouts = new Map(
      handouts.map(([node, { placements, shares }]) => [
        node,
        { revision, placements, shares: shares.map((share) => ({ ...share, since: revision })) },
      ]),
    );
    this.quotas = quotas;
    this.agents = new Agents(roll, patienceOf(settings));
    this.adviser = new Adviser(settings.timeLimit, this.stopping.signal, () => this.wake());
    store.onChange = () => this.wake();
  }

  async start(): Promise<void> {
    await this.replan(workingIn(this.sites()));
    this.runOnce();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    for (const waiter of this.waiters) waiter();
    this.pool.close();
    await this.planning;
  }

  get demand(): LiveAttacks {
    return this.asked().demand;
  }

  /** The plan's filters, and those that were added. */
  get running(): Placement[] {
    return this.asked().running;
  }

  /** Whether a changed scenario or plan has no room for the added filters. They are then not counted on. */
  get ignoresAdded(): boolean {
    return this.store.desired.added.length > 0 && this.running === this.network.standing;
  }

  sites(): Map<string, Site> {
    return this.agents.observe(this.running);
  }

  handoutAt(node: string): Handout {
    return this.handouts.get(node) ?? { revision: this.firstRevision, placements: [], shares: [] };
  }

  hear(node: string, ack: SiteAck): void {
    if (this.agents.hear(node, ack, this.handoutAt(node).revision)) this.wake();
  }

  /** Says that something has changed. */
  wake(): void {
    this.runSoon();
  }

  /** For what changes with time alone. */
  tick(): void {
    this.agents.forgetSilent();
    this.store.retry();
    if (this.unsaved || Date.now() > this.retryAt || !isDeepStrictEqual(this.known, this.sites())) this.wake();
  }

  /** Resolves once `holds` does, the time is up, the caller has gone or the service stops. */
  until(holds: () => boolean, gone?: AbortSignal, seconds = MOST.waitSeconds): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.waiters.delete(check);
        resolve();
      };
      const check = (): void => {
        if (this.stopping.signal.aborted || holds()) finish();
      };
      const timer = setTimeout(finish, 1000 * seconds);
      gone?.addEventListener("abort", finish);
      this.waiters.add(check);
      check();
    });
  }

  private runOnce(): void {
    if (this.stopping.signal.aborted) return;
    this.version++;
    const sites = this.sites();
    if (this.handed !== this.planned || !isDeepStrictEqual(this.known, sites)) {
      this.noteSites(sites);
      this.handOut(sites);
    }
    // If this fails the limits go out all the same: after a restart they follow from the alerts again.
    if (this.unsaved) {
      const saved: Saved = { quotas: this.quotas, handouts: [...this.handouts], roll: this.agents.roll() };
      this.unsaved = !this.store.save(FILE, saved);
    }
    this.adviser.consider(this.planned, sites);
    for (const waiter of this.waiters) waiter();

    const working = workingIn(sites);
    const { demand, allocation } = this.planned;
    const fresh = demand === this.demand && isDeepStrictEqual(allocation.plan.placements, working);
    if (this.planning || (fresh && Date.now() <= this.retryAt)) return;
    this.planning = this.replan(working).then(() => {
      this.planning = undefined;
      // At once, so that nobody sees the plan before its limits are out.
      this.runOnce();
    });
  }

  private async replan(placements: Placement[]): Promise<void> {
    const { network, desired, demand } = this.asked();
    const previous = this.quotas.filter(({ node }) => network.nodes.has(node));
    const job = { scenario: { ...network.scenario, attacks: demand.attacks }, placements, previous };
    let allocation = this.planned?.network === network ? this.planned.allocation : undefined;
    // Most changes only renew an alert, or end one that is then held down.
    if (!allocation || allocation.failure || !isDeepStrictEqual(inputOf(allocation), [demand.attacks, placements])) {
      const failed = allocation?.failure;
      this.retryAt = Infinity;
      allocation = await allocate(job, {
        timeLimit: this.settings.timeLimit,
        signal: this.stopping.signal,
        pool: this.pool,
      });
      const { failure, plan } = allocation;
      if (this.stopping.signal.aborted) return;
      this.onAllocation(plan.stats.seconds, failure !== undefined);
      if (failure) this.retryAt = Date.now() + RETRY_MS;
      if (failure && failure !== failed) this.store.log("service", "failed", failure);
      this.quotas = plan.quotas;
      this.unsaved = true;
    }
    const wanted = wantedOf(allocation, this.settings.mode === "observe" ? new Map() : demand.matches);
    this.planned = { revision: desired.revision, network, demand, allocation, wanted };
  }

  private handOut(sites: Map<string, Site>): void {
    const { wanted } = this.planned;
    const revision = Math.max(Date.now(), this.siteRevision + 1);
    const { handouts, broken } = handOver(this.handouts, wanted, sites, revision);
    if ([...handouts].some(([node, handout]) => handout !== this.handouts.get(node))) {
      this.siteRevision = revision;
      this.handouts = handouts;
      this.unsaved = true;
    }
    const moving = movingIn(holdupsOf(handouts, wanted, sites));
    this.gaps = new Set([...this.gaps, ...broken].filter((key) => moving.has(key)));
    if (broken.size > 0) {
      const targets = listed([...new Set([...broken].map((key) => wanted.matches.get(key)?.target as string))]);
      this.store.log("service", "gap", `Old limits for ${targets} had to go before the new ones were in force.`);
    }
    this.handed = this.planned;
  }

  private noteSites(sites: Map<string, Site>): void {
    for (const [node, { status, working, error }] of sites) {
      const before = this.known.get(node);
      if (!before || (before.status === status && isDeepStrictEqual(before.working, working))) continue;
      this.unsaved = true;
      if (before.status !== status) this.store.log(`site:${node}`, status, error ? `${node}: ${error}` : node);
    }
    this.known = sites;
  }

  /** What follows from the desired state alone. */
  private asked(): NonNullable<Controller["lastDemand"]> {
    const { network, store, lastDemand: last } = this;
    const { desired } = store;
    if (last?.network === network && last.desired === desired) return last;
    const sameFilters = last?.network === network && last.desired.added === desired.added;
    const running = sameFilters ? last.running : runningOf(network, desired.added);
    this.lastDemand = { network, desired, demand: demandOf(network, desired, this.settings.mode), running };
    return this.lastDemand;
  }
}

function runningOf(network: Network, added: Placement[]): Placement[] {
  const all = [...network.standing, ...added];
  return network.misfits(all).length === 0 ? mergePlacements(network.scenario, all) : network.standing;
}

function workingIn(sites: Map<string, Site>): Placement[] {
  return [...sites.values()].flatMap(({ working }) => working);
}

function inputOf({ scenario, plan }: LivePlan): unknown[] {
  return [scenario.attacks, plan.placements];
}
