import { groupBy } from "../../domain/group-by.js";
import { destinationKey, LEAST_PACKET_SIZE } from "../../domain/packets.js";
import { formatRate, listed } from "../../domain/text/format.js";
import { LIMITS } from "../../read/limits.js";
import { defined } from "../../read/value.js";
import { end, raise, remove } from "../alerts.js";
import type { Alert, Draft, Report } from "../desired.js";
import type { Controller } from "../loop/controller.js";
import { patienceOf } from "../options.js";
import { CounterHistory } from "./counters.js";
import type { Flow, FlowWindow } from "./flows.js";

const FLOWS = "flows";
/** Drops of this share of an alert's rate keep it alive. */
const STILL_ATTACKED = 0.05;
/** A rate is corrected once it is this many times too low, and then with room to grow, so that limits seldom change. */
const TOO_LOW = 1.05;
const ROOM = 1.1;
/** An ingress counts if it carries this share of the flows. */
const REAL_INGRESS = 0.01;
/** Flows rule out other borders once they show this share of the alerts' rate. */
const MOST_OF_IT = 0.5;

/** Holds the alerts to what flows and the sites' counters show: it raises, corrects, keeps alive and removes them. */
export class Watch {
  private readonly counters: CounterHistory;
  /** In Mbps, by `destinationKey`. */
  private readonly seen = new Map<string, number>();
  private heldUntil = new Map<string, number>();

  constructor(
    private readonly controller: Controller,
    private readonly flows?: FlowWindow,
  ) {
    // A report counts until its agent is lost, so no overlap lasts longer than this.
    this.counters = new CounterHistory(patienceOf(controller.settings) + 1000 * controller.settings.heartbeat);
  }

  /** Raises or updates an alert. Its detector may see only what the filters leave, so it cannot lower what is still seen. */
  raise(draft: Draft, id: string, report: Report, by: string): void {
    const old = raise(draft, id, report, by, this.controller.settings);
    if (!old) return;
    const seen = this.seen.get(destinationKey(old)) ?? 0;
    const stillSeen = seen > TOO_LOW * report.rate ? Math.min(rateOf(old), Math.ceil(ROOM * seen)) : 0;
    // A mere renewal changes no limit.
    const rate = old.rate === report.rate ? rateOf(old) : Math.max(report.rate, stillSeen);
    const sources = String(old.sources) === String(report.sources) ? old.measured?.sources : undefined;
    if (rate === report.rate && !sources) return;
    draft.alerts.set(id, { ...(draft.alerts.get(id) as Alert), measured: defined({ rate, sources }) });
  }

  /** Ends an alert. Without a hold-down it goes at once, unless its traffic is still seen. */
  end(draft: Draft, id: string, by: string): void {
    end(draft, id, by, this.controller.settings);
    this.removeIfOver(draft, id);
  }

  tick(): void {
    const { store, settings, agents, demand } = this.controller;
    const { alerts } = store.desired;
    const now = Date.now();
    // A change that cannot be saved is tried again at the next tick, and the store reports the cause.
    const change = (edit: (draft: Draft) => void): void => void store.change(edit).catch(() => {});
    const counted = this.counters.read(agents.traffic());
    const { claimed, unclaimed } = this.flows?.read(alerts) ?? {};
    this.heldUntil = new Map([...this.heldUntil].filter(([id, until]) => until > now && alerts.has(id)));
    this.seen.clear();

    for (const [key, all] of groupBy(alerts.values(), destinationKey)) {
      const { dropped = 0, arrived = 0 } = counted.get(key) ?? {};
      const flows = claimed?.get(key) ?? [];
      for (const alert of all) {
        const dropping = dropped >= STILL_ATTACKED * alert.rate;
        if (dropping || (alert.by === FLOWS && this.isOverThreshold(flows))) {
          this.heldUntil.set(alert.id, now + Math.max(1000 * settings.holdDown, patienceOf(settings)));
        }
        if (this.isOver(alert, now)) change((draft) => this.removeIfOver(draft, alert.id));
      }
      const active = all.filter(({ id }) => !demand.setAside.has(id));
      // The same packets may be in both the flows and the counters, so the two are never added.
      const seen = Math.max(sumOf(flows), arrived);
      this.seen.set(key, seen);
      for (const [alert, measured] of this.corrections(active.length > 0 ? active : all, seen, flows)) {
        change((draft) => correct(draft, alert, measured));
      }
    }
    for (const flows of unclaimed?.values() ?? []) {
      if (this.isOverThreshold(flows)) change((draft) => this.raiseFor(draft, flows));
    }
  }

  private isOver({ id, endsAt }: Alert, now: number): boolean {
    return endsAt <= now && (this.heldUntil.get(id) ?? 0) <= now && !this.controller.agents.awaited;
  }

  private removeIfOver(draft: Draft, id: string): void {
    const alert = draft.alerts.get(id);
    if (alert && this.isOver(alert, draft.now)) remove(draft, id, "service");
  }

  private isOverThreshold(flows: Flow[]): boolean {
    const { thresholds = {} } = this.controller.settings;
    return flows.length > 0 && sumOf(flows) >= (thresholds[flows[0].vector ?? "any"] ?? thresholds.any ?? Infinity);
  }

  private raiseFor(draft: Draft, flows: Flow[]): void {
    const { settings } = this.controller;
    const [{ target, vector }] = flows;
    const packets = flows.reduce((sum, { pps }) => sum + pps, 0);
    const size = packets > 0 ? Math.max(LEAST_PACKET_SIZE, Math.floor((sumOf(flows) * 1e6) / 8 / packets)) : undefined;
    const report = { target, vector, rate: Math.ceil(ROOM * sumOf(flows)), packetSize: size, ttl: settings.window };
    raise(draft, [FLOWS, target, vector ?? "any"].join(":"), defined(report), FLOWS, settings);
  }

  /** For alerts of one target and vector. A rate only rises, and a known ingress is never dropped. */
  private corrections(alerts: Alert[], seen: number, flows: Flow[]): [Alert, Required<Alert>["measured"]][] {
    const { borders, nodes } = this.controller.network;
    const ingressOf = (alert: Alert): string[] | undefined => alert.measured?.sources ?? alert.sources;
    const total = alerts.reduce((sum, alert) => sum + rateOf(alert), 0);
    const entered = flows
      .filter(({ mbps }) => mbps >= REAL_INGRESS * Math.max(total, seen))
      .map(({ source }) => source);
    const expected = new Set(alerts.flatMap((alert) => (entered.length > 0 ? (ingressOf(alert) ?? borders) : [])));
    const unexpected = entered.filter((source) => !expected.has(source));

    return alerts.flatMap((alert) => {
      const raised = Math.min(LIMITS.number, Math.ceil((1e3 * rateOf(alert) * ROOM * seen) / total) / 1e3);
      const rate = seen > TOO_LOW * total ? raised : rateOf(alert);
      let sources = ingressOf(alert);
      if (!sources && entered.length > 0 && sumOf(flows) >= MOST_OF_IT * total) {
        // Flows say nothing of a border that exports none.
        sources = [...new Set([...entered, ...borders.filter((id) => !nodes.get(id)?.exporters?.length)])];
      } else if (unexpected.length > 0) sources = [...new Set([...(sources ?? borders), ...unexpected])];
      return rate === rateOf(alert) && sources === ingressOf(alert) ? [] : [[alert, defined({ rate, sources })]];
    });
  }
}

function correct(draft: Draft, alert: Alert, measured: Required<Alert>["measured"]): void {
  if (draft.alerts.get(alert.id) !== alert) return;
  draft.alerts.set(alert.id, { ...alert, measured });
  const ingress = measured.sources ? ` from ${listed(measured.sources)}` : "";
  draft.log("service", "measured", `${alert.id}: ${formatRate(measured.rate)}${ingress}`);
}

function rateOf({ measured, rate }: Alert): number {
  return measured?.rate ?? rate;
}

function sumOf(flows: Flow[]): number {
  return flows.reduce((sum, { mbps }) => sum + mbps, 0);
}
