import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Controller } from "../loop/controller.js";
import { ALERT_STATUSES, type SiteView, type State, stateOf } from "../view.js";

type Sample = [label: string, value: number];

const countsBy = (statuses: readonly string[], all: { status: string }[]): Sample[] =>
  statuses.map((status) => [status, all.filter((each) => each.status === status).length]);
const bits = (mbps: number): number => Math.round(mbps * 1e6);
const bySite =
  (mbps: (site: SiteView) => number) =>
  ({ sites }: State): Sample[] =>
    sites.map((site) => [site.node, bits(mbps(site))]);
const counted = (key: "droppedMbps" | "passedMbps"): ((state: State) => Sample[]) =>
  bySite(({ traffic }) => traffic.reduce((sum, each) => sum + each[key], 0));

/** Labels hold only the scenario's names and our own, so that no caller can add series. */
const GAUGES: [name: string, help: string, label: string | undefined, read: (state: State) => Sample[] | number][] = [
  ["alerts", "Live alerts.", "status", ({ alerts }) => countsBy(ALERT_STATUSES, alerts)],
  ["sites", "Sites with filters.", "status", ({ sites }) => countsBy(["up", "lost", "unconfirmed"], sites)],
  [
    "attack_bits_per_second",
    "The sum of the planned attacks.",
    undefined,
    ({ attacks }) => bits(attacks.reduce((sum, { rate }) => sum + rate, 0)),
  ],
  ["leak_bits_per_second", "The most that gets through the plan.", undefined, ({ plan }) => bits(plan.leak)],
  ["limit_bits_per_second", "The sum of a site's limits.", "site", bySite(({ limitMbps }) => limitMbps)],
  ["dropped_bits_per_second", "What a site drops.", "site", counted("droppedMbps")],
  ["passed_bits_per_second", "What a site matches beyond its limits.", "site", counted("passedMbps")],
  ["offers", "Offers that wait for a person.", undefined, ({ offers }) => offers.length],
  ["warnings", "Warnings in the state.", undefined, ({ warnings }) => warnings.length],
  ["simulated", "1 in the demonstration.", undefined, ({ simulated }) => (simulated ? 1 : 0)],
];

export function metricsOf(controller: Controller): {
  contentType: string;
  text(): Promise<string>;
  count(route: string | undefined, status: number): void;
} {
  const registry = new Registry();
  const named = (name: string, help: string, labelNames: string[] = []) => ({
    name: `scrubplan_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const gauges = GAUGES.map(([name, help, label, read]) => ({
    gauge: new Gauge(named(name, help, label ? [label] : [])),
    read,
  }));
  const memory = new Gauge(named("resident_memory_bytes", "The process's memory."));
  const requests = new Counter(named("requests_total", "Answered requests.", ["route", "status"]));
  const failures = new Counter(named("allocation_failures_total", "Allocations in which the solver failed."));
  const times = new Histogram(named("allocation_seconds", "Time to work out and check the quotas."));
  controller.onAllocation = (seconds, failed) => {
    times.observe(seconds);
    if (failed) failures.inc();
  };

  return {
    contentType: registry.contentType,
    count: (route = "none", status) => requests.inc({ route, status }),
    text() {
      const state = stateOf(controller);
      for (const { gauge, read } of gauges) {
        const samples = read(state);
        gauge.reset();
        if (typeof samples === "number") gauge.set(samples);
        else for (const [label, value] of samples) gauge.labels(label).set(value);
      }
      memory.set(process.memoryUsage.rss());
      return registry.metrics();
    },
  };
}
