import { isOpen, wholeRateOf } from "../../domain/cases.js";
import { trafficOf } from "../../domain/packets.js";
import {
  type Attack,
  type NetworkNode,
  nodeName,
  type PacketMix,
  type Resources,
  type Scenario,
  sourcesOf,
  type Threat,
} from "../../domain/scenario.js";
import { formatNumber, formatPackets, formatRate, listed, plural } from "../../domain/text/format.js";
import { terminalTable } from "../terminal-table.js";

const MOST_ROWS = 40;

/** A title, a cell for each item, and whether the cells are numbers. */
type Column<T> = [title: string, cell: (item: T) => string | undefined, numeric?: boolean];

function amounts(resources: Resources): string {
  return Object.entries(resources)
    .map(([name, amount]) => `${name} ${formatNumber(amount)}`)
    .join(", ");
}

function optional(value: number | undefined, format: (value: number) => string): string | undefined {
  return value === undefined ? undefined : format(value);
}

function exportersOf({ exporters = [] }: NetworkNode): string {
  return listed(
    exporters.map(({ address, interfaces }) => (interfaces ? `${address} (${interfaces.join(", ")})` : address)),
    3,
  );
}

function sizeOf(mix: PacketMix & { rate: number }): string | undefined {
  if (!(mix.packets ?? mix.packetSize)) return undefined;
  return `${formatNumber(Math.round(10 * trafficOf(mix).packetSize) / 10)} B`;
}

/** `mixOf` gives nothing for an item that has no packets of its own. */
function packetColumns<T>(mixOf: (item: T) => (PacketMix & { rate: number }) | undefined): Column<T>[] {
  return [
    ["Packets", (item) => optional(mixOf(item)?.packets, formatPackets), true],
    ["Packet size", (item) => sizeOf(mixOf(item) ?? { rate: 0 }), true],
    ["Vector", (item) => mixOf(item)?.vector],
  ];
}

function routeSentences({ routing, failures = 1, protect, linkPenalty, routingDoubt }: Scenario): string[] {
  const down = failures ? "any one link or router" : "nothing";
  const price = linkPenalty === undefined ? "" : `, or pay ${formatNumber(linkPenalty)} for each Mbps too much`;
  return [
    ...(routing === "igp" ? [`Attacks take the IGP's shortest paths, with ${down} down.`] : []),
    ...(routingDoubt ? [`The IGP's routes cannot be known, since ${routingDoubt}.`] : []),
    ...(protect === "links" ? [`A plan must keep the links clear${price}.`] : []),
  ];
}

/** What was read, for a person to check. Long lists are cut short unless `all` is set. */
export function scenarioSummary(scenario: Scenario, all = false): string {
  const { nodes, links, filters, attacks, threats = [], survive, directed, penalty } = scenario;
  const names = new Map(nodes.map((node) => [node.id, nodeName(node)]));

  function section<T>(noun: string, items: T[], columns: Column<T>[]): string[] {
    if (items.length === 0) return [];
    const shown = all ? items : items.slice(0, MOST_ROWS);
    const filled = columns.filter(([, cell]) => shown.some((item) => cell(item)));
    const table = terminalTable(
      filled.map(([title, , numeric]) => ({ title, align: numeric ? "right" : "left" })),
      shown.map((item) => filled.map(([, cell]) => cell(item) ?? "")),
    );
    const more = items.length - shown.length;
    return [more > 0 ? `${table}\n... and ${plural(more, `more ${noun}`)}. --all lists them.` : table];
  }

  const counts = [plural(nodes.length, "node"), plural(links.length, directed ? "one-way link" : "two-way link")];
  if (filters.length > 0) counts.push(plural(filters.length, "filter type"), plural(attacks.length, "attack"));
  const total = attacks.length > 0 ? ` of ${formatRate(attacks.reduce((sum, { rate }) => sum + rate, 0))} in all` : "";
  const headline = [
    `${listed(counts)}${total}.`,
    ...(threats.length > 0 ? [`A plan must stop ${plural(threats.length, "threat")}, one at a time.`] : []),
    ...(survive ? ["A plan must survive the loss of any one site or risk group."] : []),
    ...routeSentences(scenario),
    ...(penalty === undefined ? [] : [`A leaked Mbps costs ${formatNumber(penalty)}.`]),
  ];
  const attackColumns: Column<Attack>[] = [
    ["Attack", ({ id }) => id],
    [
      "Source",
      ({ source, sources }) => (sources ? `any of ${listed(sources, all ? Infinity : 4)}` : names.get(source)),
    ],
    ["Target", ({ target }) => names.get(target)],
    ["Rate", ({ rate }) => formatRate(rate), true],
    ...packetColumns((attack: Attack) => attack),
  ];
  const ends = (threat: Threat, end: "source" | "target"): string => {
    const ids = isOpen(threat)
      ? threat[`${end}s`]
      : [...new Set(threat.attacks.flatMap((attack) => (end === "source" ? sourcesOf(attack) : attack.target)))];
    return listed(ids, all ? Infinity : 4);
  };
  const ofIncidents = threats.flatMap((threat) =>
    isOpen(threat) ? [] : threat.attacks.map((attack) => ({ ...attack, incident: threat.id })),
  );
  return [
    headline.join(" "),
    ...section("node", nodes, [
      ["Node", ({ id }) => id],
      ["Label", ({ label }) => label],
      ["Class", (node) => node.class],
      ["Lat", ({ lat }) => lat?.toFixed(2), true],
      ["Lon", ({ lon }) => lon?.toFixed(2), true],
      ["Resources", ({ resources, transit }) => (transit ? "hosts nothing" : amounts(resources))],
      ["Servers", ({ servers }) => optional(servers?.length, formatNumber), true],
      ["Zone", ({ zone }) => zone],
      ["Forwarding", ({ forwarding }) => optional(forwarding, formatRate), true],
      ["Cost factor", ({ costFactor }) => optional(costFactor, formatNumber), true],
      ["Risk group", ({ riskGroup }) => riskGroup],
      ["Prefixes", ({ prefixes = [] }) => listed(prefixes, 3)],
      ["Exporters", exportersOf],
    ]),
    ...section("link", links, [
      ["From", ({ from }) => names.get(from)],
      ["To", ({ to }) => names.get(to)],
      ["Bandwidth", ({ bandwidth = Infinity }) => formatRate(bandwidth), true],
      ["Assured", ({ assured }) => optional(assured, formatRate), true],
      ["Load", ({ load }) => optional(load, formatRate), true],
      ["Metric", ({ metric }) => optional(metric, formatNumber), true],
      ["Metric back", ({ reverseMetric }) => optional(reverseMetric, formatNumber), true],
      ["Penalty", ({ penalty }) => optional(penalty, formatNumber), true],
    ]),
    ...section("filter type", filters, [
      ["Filter", ({ id }) => id],
      ["Capacity", ({ capacity }) => formatRate(capacity), true],
      ["Packets", ({ packets }) => optional(packets, formatPackets), true],
      ["Stops only", ({ stops = [] }) => listed(stops, all ? Infinity : undefined)],
      ["Cost", ({ cost }) => formatNumber(cost), true],
      ["Uses", ({ uses }) => amounts(uses)],
      [
        "Other prices",
        ({ costAt = {} }) =>
          listed(
            Object.entries(costAt).map(([id, price]) => `${formatNumber(price)} at ${id}`),
            3,
          ),
      ],
      ["Image", ({ image }) => image],
    ]),
    ...section("attack", attacks, attackColumns),
    ...section("threat", threats, [
      ["Threat", ({ id }) => id],
      ["Kind", (threat) => (isOpen(threat) ? "open" : plural(threat.attacks.length, "attack"))],
      ["Sources", (threat) => ends(threat, "source")],
      ["Targets", (threat) => ends(threat, "target")],
      ["Rate", (threat) => formatRate(wholeRateOf(threat)), true],
      ...packetColumns((threat: Threat) => (isOpen(threat) ? threat : undefined)),
    ]),
    ...section("attack", ofIncidents, [["Incident", ({ incident }) => incident], ...attackColumns]),
  ].join("\n\n");
}
