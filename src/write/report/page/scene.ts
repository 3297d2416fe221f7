import type { Ends } from "../../../check/graph/graph.js";
import { arcsIn } from "../cases/case-routes.js";
import type { Bottleneck, DrawnPath, ReportData, View } from "../data.js";
import { type Band, bandOf } from "../link-fill.js";
import { isWorstCase } from "../path-flows.js";
import { type Label, labelsOf } from "./labels.js";
import { type LinkWidths, linkWidths } from "./link-widths.js";

/** What the reader has chosen. With neither, the page shows the whole plan. */
export interface Choice {
  attack?: number;
  node?: number;
}

/** A link direction on a route. `share` is its traffic as a part of the heaviest; 0 where the attack is already stopped. */
export interface Flow {
  from: number;
  to: number;
  share: number;
}

/** What the map shows for a view and a choice, whatever the zoom. */
export interface Scene {
  /** Largest first. `size` is the radius as a part of the largest. */
  sites: { node: number; size: number; faded: boolean; running: boolean }[];
  sources: Set<number>;
  targets: Set<number>;
  flows: Flow[];
  bottlenecks: Bottleneck[];
  exposed: Ends[];
  /** Links by their worst load. They make way when an attack's own links are shown. With no plan, `over` are to blame. */
  loads: Record<Band, Ends[]>;
  /** The links that the IGP may give to the chosen attack, or to an open threat on the chosen target. */
  taken: Ends[];
  widths?: LinkWidths;
  faults: number[];
  /** The sites whose filters are lost. */
  lost: number[];
  labels: Label[];
  /** The nodes that the choice is about. */
  focus: number[];
  chosenNode?: number;
}

export function sceneOf(data: ReportData, view: View, choice: Choice): Scene {
  const whole = choice.attack === undefined;
  const shown = choice.attack === undefined ? (view.fault?.attacks ?? []) : [choice.attack];
  const attacks = shown.length > 0 ? shown.map((attack) => data.attacks[attack]) : data.attacks;
  const pathFlows = pathsOf(view, choice);
  const isOneRoute = pathFlows.length === 1 && (!whole || view.case !== undefined);
  const { threat, lost = [] } = view.case ?? {};
  const open = threat?.attacks ? undefined : threat;
  const onRoute = new Set(pathFlows.flatMap(({ route }) => route));
  const sources = new Set(open?.sources ?? attacks.flatMap((attack) => attack.sources));
  const targets = new Set(open?.kinds[0].targets ?? attacks.map(({ target }) => target));
  const fault = shown.length === 0 || view.fault?.attacks.includes(shown[0]) ? view.fault : undefined;
  const faults = fault?.nodes.map(({ node }) => node) ?? [];

  const loads = new Map<string, Flow>();
  const carry = (from: number, to: number, rate: number): void => {
    loads.set(`${from} ${to}`, { from, to, share: rate + (loads.get(`${from} ${to}`)?.share ?? 0) });
  };
  for (const { route, left } of pathFlows) {
    for (let hop = 1; hop < route.length; hop++) carry(route[hop - 1], route[hop], left[hop - 1]);
  }
  if (fault?.isRoute) for (let hop = 1; hop < faults.length; hop++) carry(faults[hop - 1], faults[hop], 1);
  const heaviest = [...loads.values()].reduce((most, { share }) => Math.max(most, share), 0) || 1;
  const flows = [...loads.values()].map((flow) => ({ ...flow, share: flow.share / heaviest }));

  const largest = view.sites.reduce((most, { capacity }) => Math.max(most, capacity), 0);
  const sites = view.sites.map(({ node, capacity, added, stops }) => ({
    node,
    size: Math.sqrt(capacity / largest),
    faded: stops === 0 || lost.includes(node) || (!whole && !onRoute.has(node)),
    running: added?.count === 0,
  }));

  const chosen = choice.node === undefined ? [] : [choice.node];
  const lit = sites.filter(({ faded }) => !faded).map(({ node }) => node);
  const path = isOneRoute ? pathFlows[0] : undefined;
  const focusOf = (): number[] => {
    if (choice.node !== undefined) return open && path?.route.at(-1) === choice.node ? path.route : chosen;
    if (whole && faults.length === 0) return view.case && onRoute.size > 0 ? [...onRoute, ...lost] : [];
    // An open threat's sources and targets may be all over the map.
    return [...(open ? [] : [...sources, ...targets]), ...onRoute, ...faults, ...lost];
  };

  const { arcs, takenBy } = arcsIn(data.network);
  const aim = whole ? open && chosen.find((node) => targets.has(node)) : attacks[0].target;
  const taken = takenBy && aim !== undefined ? Array.from(takenBy([...sources], aim), (arc) => arcs[arc]) : [];
  const bands = linksByBand(data, taken.length > 0 ? [] : (view.loads?.fills ?? []));

  return {
    sites,
    sources,
    targets,
    flows: whole && !isOneRoute ? flows.filter(({ share }) => share > 0) : flows,
    bottlenecks: view.bottlenecks.filter(
      ({ from, to }) => whole || (to === undefined ? onRoute.has(from) : loads.has(`${from} ${to}`)),
    ),
    exposed: view.exposed.filter(({ from, to }) => whole || loads.has(`${from} ${to}`) || loads.has(`${to} ${from}`)),
    loads: { ...bands, over: view.fault?.links ?? bands.over },
    taken,
    widths: linkWidths(data.network),
    faults,
    lost,
    labels: labelsOf(data, view, { whole, chosen, sources, targets, lit, faults, path, onRoute }),
    focus: [...focusOf(), ...taken.map(({ to }) => to)],
    chosenNode: choice.node,
  };
}

function linksByBand({ network }: ReportData, fills: (number | null)[]): Scene["loads"] {
  const bands: Scene["loads"] = { light: [], busy: [], over: [] };
  for (const [link, fill] of fills.entries()) {
    const [from, to] = network.links[link];
    if (fill !== null) bands[bandOf(fill)].push({ from, to });
  }
  return bands;
}

/** The chosen attack's routes or the chosen target's. With neither, the worst routing or a case's weakest route. */
function pathsOf(view: View, { attack, node }: Choice): DrawnPath[] {
  if (attack !== undefined) return view.pathFlows.filter((pathFlow) => pathFlow.attack === attack);
  const toTarget = view.case?.targets.find((target) => target.node === node)?.path;
  if (toTarget) return [toTarget];
  if (isWorstCase(view)) return view.pathFlows;
  return view.case?.weakest ? [view.case.weakest] : [];
}
