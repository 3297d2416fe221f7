// Alerts: how they are read, and how they are raised, approved and ended.
import { formatNumber, formatRate } from "../domain/text/format.js";
import { quoted } from "../domain/text/numerals.js";
import { Findings } from "../read/findings.js";
import { readPrefixes } from "../read/scenario/addresses.js";
import { readPacketMix } from "../read/threats/packet-mix.js";
import { defined, Value } from "../read/value.js";
import { rangeOf, within } from "./address-ranges.js";
import { MOST } from "./bounds.js";
import type { Alert, Draft, Report } from "./desired.js";
import type { Network } from "./network.js";
import type { Settings } from "./options.js";
import { Refusal } from "./refusal.js";

export const OPERATOR = "operator";
export const ALERT_KEYS = ["target", "address", "source", "sources", "rate", "packets", "packetSize", "vector", "ttl"];

/** What a hook says of one alert. `fields` are as for `PUT /alerts/{id}`, and absent if the alert has ended. */
export interface Notice {
  id: string;
  fields?: Record<string, unknown>;
}

/** Throws an `InputError` with every fault. */
export function readReport(data: unknown, network: Network): Report {
  const body = new Value(data, {}, new Findings());
  if (!body.isMap(["id", ...ALERT_KEYS])) body.findings.throwIfFaulty();
  const rate = body.need("rate", "the attack's rate, such as 35 Gbps").rate();
  if (rate === 0) body.at("rate").fault("0 is no attack. Give a rate above 0, or end the alert.");
  const ttl = body.at("ttl").number(0.001, MOST.ttlSeconds);
  const mix = readPacketMix(body, rate);
  if (mix.vector && mix.vector.length > MOST.nameLength) body.at("vector").fault("is too long. Give one such as ntp.");
  const report = { ...readVictim(body, network), sources: readSources(body, network), rate, ...mix, ttl };
  body.findings.throwIfFaulty();
  return defined(report) as Report;
}

function readSources(body: Value, network: Network): string[] | undefined {
  const [one, several] = [body.at("source"), body.at("sources")];
  if (one.absent) return several.absent ? undefined : network.readNodes(several);
  return several.absent ? [network.readNode(one) ?? ""] : several.fault("is given beside source. Keep one of them.");
}

function readVictim(body: Value, network: Network): Partial<Report> | undefined {
  const address = body.at("address");
  if (address.absent) return { target: network.readNode(body.need("target", "the attacked node, or an address")) };
  if (Array.isArray(address.data) && !(address.data.length > 0 && address.data.length <= MOST.addressesInAlert)) {
    return address.fault(`lists ${address.data.length} addresses. Give 1 to ${MOST.addressesInAlert}, or a target.`);
  }
  const addresses = readPrefixes(address) ?? [];
  const target = network.readNode(body.at("target")) ?? (addresses[0] && network.ownerOf(rangeOf(addresses[0])));
  for (const prefix of addresses) {
    const owner = network.ownerOf(rangeOf(prefix));
    if (owner === undefined) {
      return address.fault(
        `${prefix} lies in no node's prefixes. Give an address of yours, or add it to the scenario.`,
      );
    }
    if (owner !== target) {
      return address.fault(
        `${prefix} belongs to ${quoted(owner)}, not ${quoted(`${target}`)}. Raise an alert for each.`,
      );
    }
  }
  if (target && within(addresses.map(rangeOf), network.filterable(target)).length === 0) {
    return address.fault(`${address.shown} is on the allow list, so nothing may be filtered. Give another address.`);
  }
  return { target, addresses };
}

/** Raises an alert, or renews and updates it. It returns the alert that it replaces, if that matched the same traffic. */
export function raise(draft: Draft, id: string, report: Report, by: string, settings: Settings): Alert | undefined {
  if (id === "" || id.length > MOST.nameLength) {
    throw new Refusal("bad-input", `An alert's id has ${id.length} characters. Give 1 to ${MOST.nameLength}.`);
  }
  const old = ownAlert(draft, id, by);
  if (!old && draft.alerts.size >= MOST.alerts) {
    throw new Refusal("unavailable", `${formatNumber(MOST.alerts)} alerts are live, the most allowed. End some first.`);
  }
  // An approval is of the traffic to be filtered. It outlasts a new rate or ingress, but not a new victim or vector.
  const same = old && matchOf(old) === matchOf(report) ? old : undefined;
  const repeated = same?.rate === report.rate && String(same.sources) === String(report.sources);
  draft.alerts.set(id, {
    id,
    ...report,
    by: old?.by ?? by,
    approved: settings.mode === "auto" || (same?.approved ?? false),
    raisedAt: old?.raisedAt ?? draft.now,
    endsAt: draft.now + 1000 * (report.ttl ?? settings.ttl),
  });
  if (repeated && !same.ending) return same;
  const traffic = [formatRate(report.rate), report.vector && `of ${report.vector}`].filter(Boolean).join(" ");
  draft.log(by, old ? "updated" : "raised", `${id}: ${traffic} at ${report.addresses?.join(", ") ?? report.target}`);
  return same;
}

export function approve(draft: Draft, id: string): void {
  draft.alerts.set(id, { ...liveAlert(draft, id, OPERATOR), approved: true });
  draft.log(OPERATOR, "approved", id);
}

/** Starts an alert's hold-down. Ending it again does not prolong that. */
export function end(draft: Draft, id: string, by: string, { holdDown }: Settings): void {
  const alert = liveAlert(draft, id, by);
  if (alert.ending) return;
  draft.alerts.set(id, { ...alert, ending: true, endsAt: draft.now + 1000 * holdDown });
  draft.log(by, "ended", id);
}

export function remove(draft: Draft, id: string, by: string): void {
  if (draft.alerts.delete(id)) draft.log(by, "removed", id);
}

export function liveAlert(draft: Draft, id: string, by: string): Alert {
  const alert = ownAlert(draft, id, by);
  if (!alert) throw new Refusal("not-found", `No live alert is called ${quoted(id)}. The state lists those that are.`);
  return alert;
}

function ownAlert({ alerts }: Draft, id: string, by: string): Alert | undefined {
  const alert = alerts.get(id);
  if (!alert || by === OPERATOR || by === alert.by) return alert;
  throw new Refusal("forbidden", `The alert ${quoted(id)} was raised by ${alert.by}. Choose another id.`);
}

function matchOf({ target, addresses, vector }: Report): string {
  return JSON.stringify([target, addresses, vector]);
}
