// The observed state: what the sites' agents have reported.
import { groupBy } from "../../domain/group-by.js";
import { destinationKey } from "../../domain/packets.js";
import type { Placement } from "../../domain/plan.js";
import type { LimitTraffic, SiteAck } from "../../domain/site-protocol.js";
import { MOST } from "../bounds.js";
import { Refusal } from "../refusal.js";

export interface Site {
  /** `unconfirmed` is a site that never had an agent. Its filters are used, but nothing is promised of them. */
  status: "unconfirmed" | "up" | "lost";
  /** The filters that can be counted on. */
  working: Placement[];
  /** The oldest revision that one of its agents enforces, or 0. */
  applied: number;
  /** Why limits are not enforced, by `destinationKey`. */
  skipped: Map<string, string>;
  error?: string;
}

/** The agents of each site that ever had one, as they are saved. */
export type Roll = { node: string; agents: Pick<SiteAck, "agent" | "filter">[] }[];

/** `recalled` is set on an agent of the roll that has not reported since the restart. */
type Agent = SiteAck & { heardAt: number; recalled?: true };

export class Agents {
  private readonly bySite = new Map<string, Map<string | undefined, Agent>>();
  private readonly awaitedUntil: number;

  /** After a restart, each agent of the roll has `patience` milliseconds to report again. */
  constructor(
    roll: Roll,
    private readonly patience: number,
  ) {
    const heardAt = Date.now();
    this.awaitedUntil = roll.length > 0 ? heardAt + patience : 0;
    for (const { node, agents } of roll) {
      this.bySite.set(node, new Map(agents.map((each) => [each.agent, { ...each, heardAt, recalled: true }])));
    }
  }

  /** `current` is the site's newest revision. Says whether there was any news in the report but its traffic. */
  hear(node: string, ack: SiteAck, current: number): boolean {
    const agents = this.bySite.get(node) ?? new Map<string | undefined, Agent>();
    const old = agents.get(ack.agent);
    if (!old && agents.size >= MOST.agentsAtSite) {
      throw new Refusal("unavailable", "The site has too many agents. Give each one the same name in every report.");
    }
    const revision = ack.revision !== undefined && ack.revision <= current ? ack.revision : undefined;
    // An agent that reports but never catches up is of no more use than a silent one.
    const stuck = old && !old.recalled && !ack.error && revision !== current && revision === old.revision;
    const agent = { ...ack, revision, heardAt: stuck ? old.heardAt : Date.now() };
    this.bySite.set(node, agents.set(ack.agent, agent));
    const gist = (each: Agent): string => JSON.stringify([each.revision, each.error, each.filter, each.skipped]);
    return !old || gist(old) !== gist(agent) || (!stuck && this.isSilent(old));
  }

  /** The sites of the filters that run. */
  observe(running: Placement[]): Map<string, Site> {
    const sites = new Map<string, Site>();
    for (const [node, placed] of groupBy(running, ({ node }) => node)) {
      const heard = this.heardAt(node);
      const well = heard.filter(({ error }) => !error);
      const whole = !this.bySite.has(node) || well.some(({ filter }) => filter === undefined);
      const replicas = (type: string): number => well.filter(({ filter }) => filter === type).length;
      const working = placed
        .map((each) => (whole ? each : { ...each, count: Math.min(each.count, replicas(each.filter)) }))
        .filter(({ count }) => count > 0);
      sites.set(node, {
        status: !this.bySite.has(node) ? "unconfirmed" : working.length > 0 ? "up" : "lost",
        working,
        applied: well.length > 0 ? Math.min(...well.map(({ revision = 0 }) => revision)) : 0,
        skipped: new Map(
          well.flatMap(({ skipped = [] }) => skipped.map((each) => [destinationKey(each), each.reason])),
        ),
        error: heard.find(({ error }) => error)?.error,
      });
    }
    return sites;
  }

  /** The latest counters of each site's agents. */
  traffic(): (LimitTraffic & { node: string })[] {
    return [...this.bySite.keys()].flatMap((node) =>
      this.heardAt(node).flatMap(({ traffic = [] }) => traffic.map((each) => ({ ...each, node }))),
    );
  }

  /** Whether the agents of the roll have yet to have their time to report what their sites drop. */
  get awaited(): boolean {
    return Date.now() < this.awaitedUntil;
  }

  roll(): Roll {
    return [...this.bySite.keys()].map((node) => ({
      node,
      agents: this.heardAt(node).map(({ agent, filter }) => ({ agent, filter })),
    }));
  }

  /** Pods come and go under new names, so those that have long been silent are forgotten. */
  forgetSilent(): void {
    for (const agents of this.bySite.values()) {
      for (const [name, { heardAt }] of agents) if (Date.now() - heardAt > 100 * this.patience) agents.delete(name);
    }
  }

  private heardAt(node: string): Agent[] {
    return [...(this.bySite.get(node)?.values() ?? [])].filter((agent) => !this.isSilent(agent));
  }

  private isSilent({ heardAt }: Agent): boolean {
    return Date.now() - heardAt > this.patience;
  }
}
