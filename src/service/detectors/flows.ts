import { InputError } from "../../domain/errors.js";
import { groupBy } from "../../domain/group-by.js";
import { destinationKey } from "../../domain/packets.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { emptyAddress, parseAddress } from "../../read/flows/address.js";
import { bestLayout, COLLECTORS, type Field, type Layout, layoutOf, type Row } from "../../read/flows/collectors.js";
import { VECTORS, vectorOf } from "../../read/flows/packets/vectors.js";
import { addressIn, BadRecord, countIn, isEgress, samplingFactor, samplingIn } from "../../read/flows/record-fields.js";
import { Routers } from "../../read/flows/routers.js";
import { NO_NODE, Targets } from "../../read/flows/targets.js";
import { readSpan, Span } from "../../read/flows/times/record-times.js";
import { holds, merged, pointOf, type Range, rangeOf } from "../address-ranges.js";
import type { Alert } from "../desired.js";
import type { Network } from "../network.js";
import type { Settings } from "../options.js";

/** The traffic of one vector that enters at one node for another. */
export interface Flow {
  source: string;
  target: string;
  vector?: string;
  mbps: number;
  pps: number;
}

interface Series extends Omit<Flow, "mbps" | "pps"> {
  /** The `destinationKey` of the alerts that name its addresses, if any do. */
  claim?: string;
  /** Seen on ingress, and on egress, by the time at which it leaves the window. */
  parts: [Map<number, Rates>, Map<number, Rates>];
}

type Rates = Pick<Flow, "mbps" | "pps">;

const LAYOUTS = COLLECTORS.map((collector) => layoutOf(collector, (name) => name));
/** The window slides in so many steps. */
const STEPS = 20;
/** In seconds. A record that claims to be longer counts as this long. */
const LONGEST_FLOW = 300;
const COMPLAINT_MS = 60_000;

/** Adds up flow records over a sliding window, by the time at which they arrive. */
export class FlowWindow {
  onTrouble = (_message: string): void => {};
  private view!: { network: Network; routers: Routers; targets: Targets };
  private readonly series = new Map<string, Series>();
  /** The addresses that alerts name, by `destinationKey`. */
  private named = new Map<string, Range[]>();
  private namedBy?: Map<string, Alert>;
  private layout?: Layout;
  private complainedAt = 0;
  private readonly address = emptyAddress();
  private readonly span = new Span();

  constructor(
    network: Network,
    private readonly settings: Pick<Settings, "window" | "sampling" | "thresholds">,
  ) {
    const known = ["any", ...VECTORS];
    const unknown = Object.keys(settings.thresholds ?? {}).find((vector) => !known.includes(vector));
    if (unknown !== undefined) {
      throw new InputError(`Flows show no vector ${quoted(unknown)}. Give thresholds for ${listed(known, Infinity)}.`);
    }
    this.use(network);
  }

  use(network: Network): void {
    const { nodes } = network.scenario;
    if (!nodes.some(({ exporters }) => exporters?.length) || !nodes.some(({ prefixes }) => prefixes?.length)) {
      throw new InputError("Flows need nodes with exporters and nodes with prefixes. Add both to the scenario.");
    }
    this.view = { network, routers: new Routers(nodes), targets: new Targets(nodes) };
    this.series.clear();
  }

  /** A line that cannot be read is passed over. */
  add(line: string): void {
    try {
      if (line.trim() !== "") this.count(JSON.parse(line));
    } catch (error) {
      const cause = error instanceof BadRecord ? error.message : "it is no JSON record on one line.";
      this.complain(`A line of the flows, ${quoted(line.slice(0, 60))}, is left out: ${cause}`);
    }
  }

  /** Tells of a lasting fault once a minute. */
  complain(message: string): void {
    if (Date.now() - this.complainedAt < COMPLAINT_MS) return;
    this.complainedAt = Date.now();
    this.onTrouble(message);
  }

  /** By `destinationKey`: the flows that live alerts speak of, under their key, and the others under their own. */
  read(alerts: Map<string, Alert>): { claimed: Map<string, Flow[]>; unclaimed: Map<string, Flow[]> } {
    const byKey = groupBy(alerts.values(), destinationKey);
    if (alerts !== this.namedBy) {
      const rangesOf = (all: Alert[]): Range[] => merged(all.flatMap(({ addresses = [] }) => addresses.map(rangeOf)));
      this.named = new Map([...byKey].map(([key, all]) => [key, rangesOf(all)]));
      this.namedBy = alerts;
    }
    const isWhole = (key: string): boolean => byKey.get(key)?.some(({ addresses }) => !addresses) ?? false;
    const [claimed, unclaimed] = [new Map<string, Flow[]>(), new Map<string, Flow[]>()];
    for (const [name, { parts, claim, ...stream }] of this.series) {
      // A router that watches both directions reports the same packets twice.
      const [ingress, egress] = parts.map(currentRates);
      const flow = { ...stream, ...(ingress.mbps >= egress.mbps ? ingress : egress) };
      if (flow.mbps === 0) {
        this.series.delete(name);
        continue;
      }
      const owner = keysFor(stream).find((key) => isWhole(key) || (key === claim && byKey.has(key)));
      const [groups, key] = owner ? [claimed, owner] : [unclaimed, destinationKey(stream)];
      groups.set(key, [...(groups.get(key) ?? []), flow]);
    }
    return { claimed, unclaimed };
  }

  private count(row: Row): void {
    const { network, routers, targets } = this.view;
    const has = ({ key }: Field): boolean => row[key] !== undefined;
    const layout = this.layout?.exporter.some(has) ? this.layout : bestLayout(LAYOUTS, has);
    if (!layout) throw new BadRecord("it is no flow record of goflow2, pmacct or nfdump.");
    this.layout = layout;
    if (!parseAddress(addressIn(row, layout.destination), this.address)) return;
    const owner = targets.ownerOf(this.address);
    if (owner === NO_NODE) return;
    const router = routers.of(addressIn(row, layout.exporter));
    if (!router?.otherwise && !router?.byInterface.size) throw new BadRecord("no node lists its exporter.");
    const entry = router.entryAt(countIn(row, layout.input));
    const [target, point] = [network.scenario.nodes[owner].id, pointOf(this.address)];
    if (!entry || !holds(network.filterable(target), point)) return;

    const source = network.scenario.nodes[entry.source].id;
    const vector = vectorOf(row, layout, router.vectorNotes, false);
    const claim = keysFor({ target, vector }).find((key) => holds(this.named.get(key) ?? [], point));
    const name = JSON.stringify([source, target, vector, claim]);
    const series = this.series.get(name) ?? { source, target, vector, claim, parts: [new Map(), new Map()] };
    this.series.set(name, series);

    // A long record comes in one lump, so its rate stands for as long as it ran, when the next one is due.
    const { window } = this.settings;
    const ran = readSpan(row, layout, this.span) ? (this.span.end - this.span.start) / 1000 : 0;
    const seconds = Math.max(window, Math.min(ran, LONGEST_FLOW));
    const step = (1000 * window) / STEPS;
    const leavesAt = Math.ceil((Date.now() + 1000 * seconds) / step) * step;
    const factor = samplingFactor(samplingIn(row, layout), layout, entry.sampling, this.settings.sampling) / seconds;
    const parts = series.parts[isEgress(row, layout) ? 1 : 0];
    const { mbps, pps } = parts.get(leavesAt) ?? { mbps: 0, pps: 0 };
    parts.set(leavesAt, {
      mbps: mbps + ((countIn(row, layout.bytes) ?? 0) * factor * 8) / 1e6,
      pps: pps + (countIn(row, layout.packets) ?? 0) * factor,
    });
  }
}

/** The alerts that may speak of some traffic: those of its vector, or else those without one. */
function keysFor({ target, vector }: Pick<Flow, "target" | "vector">): string[] {
  return [destinationKey({ target, vector }), destinationKey({ target })];
}

/** Also drops what has left the window. */
function currentRates(parts: Map<number, Rates>): Rates {
  const sum = { mbps: 0, pps: 0 };
  for (const [leavesAt, { mbps, pps }] of parts) {
    if (leavesAt <= Date.now()) parts.delete(leavesAt);
    else {
      sum.mbps += mbps;
      sum.pps += pps;
    }
  }
  return sum;
}
