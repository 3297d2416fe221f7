// The state as the API shows it.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../domain/group-by.js";
import { destinationKey } from "../domain/packets.js";
import type { Placement, Plan, PlanResult } from "../domain/plan.js";
import type { Attack } from "../domain/scenario.js";
import { formatRate, listed } from "../domain/text/format.js";
import type { Alert } from "./desired.js";
import { type Counted, countedOf } from "./detectors/counters.js";
import type { Site } from "./loop/agents.js";
import type { Controller } from "./loop/controller.js";
import { type Holdup, holdupsOf } from "./loop/handover.js";
import { sumOf } from "./loop/site-limits.js";
import { type Offer, offersOf } from "./offers.js";
import type { Mode } from "./options.js";

export const ALERT_STATUSES = [
  "protected",
  "pending",
  "unconfirmed",
  "leaking",
  "waiting",
  "observed",
  "blackholed",
  "ignored",
] as const;

interface Standing {
  status: (typeof ALERT_STATUSES)[number];
  /** Why it is not protected. */
  detail?: string;
  /** The most of it that gets through the planned limits. */
  leak?: number;
}

export type AlertView = Omit<Alert, "raisedAt" | "endsAt"> & Standing & { raisedAt: string; endsAt: string };

export interface SiteView {
  node: string;
  status: Site["status"];
  error?: string;
  /** Whether its agents enforce its newest limits. */
  current: boolean;
  filters: { filter: string; count: number; working: number }[];
  /** The sum of its limits. */
  limitMbps: number;
  traffic: Omit<Counted, "node">[];
}

type StatedAttack = Omit<Attack, "source"> & { source?: string };

export interface State {
  simulated?: true;
  mode: Mode;
  version: number;
  revision: number;
  planned: number;
  alerts: AlertView[];
  attacks: StatedAttack[];
  plan: Omit<Plan, "attacks"> & { attacks: StatedAttack[] };
  proposal: PlanResult | null;
  offers: Offer[];
  added: Placement[];
  blackholes: string[];
  sites: SiteView[];
  warnings: string[];
}

const SET_ASIDE = {
  waiting: "It gets no limits until it is approved.",
  blackholed: "Its addresses are blackholed, so no traffic reaches them.",
  ignored: "The scenario or the allow list no longer lets its addresses be filtered.",
};

export function stateOf(controller: Controller): State {
  const { store, settings, planned, version } = controller;
  const { revision, alerts, added, blackholes } = store.desired;
  const sites = controller.sites();
  const standingOf = judge(controller, sites);
  const { proposal, failure } = controller.adviser.adviceFor(planned);
  const attacks = planned.demand.attacks.map(({ source, ...attack }) =>
    attack.sources ? attack : { ...attack, source },
  );
  const gaps = [...controller.gaps].map((key) => planned.wanted.matches.get(key)?.target as string);
  return {
    ...(settings.simulated && { simulated: true }),
    mode: settings.mode,
    version,
    revision,
    planned: planned.revision,
    alerts: [...alerts.values()].map((alert) => ({
      ...alert,
      raisedAt: new Date(alert.raisedAt).toISOString(),
      endsAt: new Date(alert.endsAt).toISOString(),
      ...standingOf(alert),
    })),
    attacks,
    plan: { ...planned.allocation.plan, attacks },
    proposal: proposal ?? null,
    offers: offersOf(controller),
    added,
    blackholes,
    sites: siteViews(controller, sites),
    warnings: [
      ...store.failures.values(),
      planned.allocation.failure,
      failure,
      controller.ignoresAdded && "The added filters do not fit beside the plan's, and are not counted on. Stop them.",
      gaps.length > 0 && `Traffic to ${listed(gaps)} may get through: there was no room to keep its old limits.`,
    ].filter((warning) => typeof warning === "string"),
  };
}

/** Attacks that a filter cannot tell apart draw on the same limits, so none of them is safe unless all are. */
function judge(controller: Controller, sites: Map<string, Site>): (alert: Alert) => Standing {
  const { demand, planned, handouts } = controller;
  const { leaks, congested } = planned.allocation;
  const holdups = holdupsOf(handouts, planned.wanted, sites);
  const [live, covered] = [demand, planned.demand].map(({ attacks }) => groupBy(attacks, destinationKey));
  const isPlanned = (key: string): boolean =>
    planned.demand === demand ||
    (planned.network === controller.network &&
      isDeepStrictEqual([live.get(key), demand.matches.get(key)], [covered.get(key), planned.demand.matches.get(key)]));

  function standingAt(key: string, attacks: Attack[]): Standing {
    if (!isPlanned(key)) return { status: "pending", detail: "Its limits are being worked out." };
    if (controller.settings.mode === "observe") return { status: "observed", detail: "No limits are handed out." };
    const leak = attacks.reduce((sum, { id }) => sum + (leaks.get(id) ?? 0), 0);
    const [{ target }] = attacks;
    if (leak > 0) return { status: "leaking", detail: `Up to ${formatRate(leak)} of this traffic reaches ${target}.` };
    if (attacks.some(({ id }) => congested.has(id))) {
      return { status: "leaking", detail: "It is stopped, but a protected link on its way may overflow first." };
    }
    const where = (...causes: Holdup["cause"][]): string[] => [
      ...new Set(holdups.get(key)?.flatMap(({ node, cause }) => (causes.includes(cause) ? node : []))),
    ];
    const [late, [skipping], alone] = [where("not-handed", "not-acknowledged"), where("skipped"), where("no-agent")];
    if (skipping !== undefined) {
      return { status: "unconfirmed", detail: `${skipping} skips its limit: ${sites.get(skipping)?.skipped.get(key)}` };
    }
    if (late.length > 0) return { status: "pending", detail: `Its limits are not yet in force at ${listed(late)}.` };
    if (alone.length > 0) return { status: "unconfirmed", detail: `No agent has reported from ${listed(alone)}.` };
    return { status: "protected" };
  }

  const standings = new Map([...live].map(([key, attacks]) => [key, standingAt(key, attacks)]));
  return (alert) => {
    const status = demand.setAside.get(alert.id);
    if (status) return { status, detail: SET_ASIDE[status] };
    const key = destinationKey(alert);
    return { ...(standings.get(key) as Standing), ...(isPlanned(key) && { leak: leaks.get(alert.id) ?? 0 }) };
  };
}

function siteViews(controller: Controller, sites: Map<string, Site>): SiteView[] {
  const running = groupBy(controller.running, ({ node }) => node);
  const counted = groupBy(countedOf(controller.agents.traffic()), ({ node }) => node);
  return [...sites].map(([node, { status, error, working, applied }]) => {
    const { revision, shares } = controller.handoutAt(node);
    return {
      node,
      status,
      error,
      current: applied === revision,
      filters: (running.get(node) ?? []).map(({ filter, count }) => ({
        filter,
        count,
        working: working.find((each) => each.filter === filter)?.count ?? 0,
      })),
      limitMbps: sumOf(shares),
      traffic: (counted.get(node) ?? []).map(({ node: _, ...rates }) => rates),
    };
  });
}
