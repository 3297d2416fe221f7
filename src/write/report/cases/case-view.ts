// One case of a standing plan, worked out when it is shown: a page could not hold the routes of them all.
import { groupBy } from "../../../domain/group-by.js";
import type {
  CaseData,
  DrawnPath,
  QuotaData,
  ReportData,
  SiteData,
  StandingData,
  ThreatCases,
  ThreatData,
  View,
} from "../data.js";
import { sum } from "../path-flows.js";
import { siteQuotas } from "../site-quotas.js";
import { routeFinder } from "./case-routes.js";

/** A threat, and a loss or none, by their indexes. */
export interface CaseChoice {
  threat: number;
  loss?: number;
}

type Finder = ReturnType<typeof routeFinder>;

/** The threat that leaks most, or else the one with the least headroom, after its worst loss. */
export function firstCase({ standing, fault }: View): CaseChoice {
  if (!standing) return { threat: fault?.threat ?? 0 };
  const { threats } = standing;
  const headroom = (at: number): number => threats[at].factor ?? Number.MAX_VALUE;
  const leak = (at: number): number => threats[at].leak ?? 0;
  const shown = (at: number): number => Number(threats[at].worst !== undefined);
  const [threat = 0] = [...threats.keys()].sort(
    (a, b) => leak(b) - leak(a) || shown(b) - shown(a) || headroom(a) - headroom(b),
  );
  return { threat, loss: threats[threat]?.worstLoss };
}

/** The page's data and a view, narrowed to one case. Without threats they stay as they are. */
export function caseView(whole: ReportData, view: View, choice: CaseChoice): [ReportData, View] {
  const threat = whole.threats?.[choice.threat];
  if (!threat) return [whole, view];
  const data = { ...whole, attacks: threat.attacks ?? [] };
  const { standing } = view;
  if (!standing) return [data, { ...view, case: { threat, lost: view.fault?.lost ?? [], targets: [] } }];

  const lost = choice.loss === undefined ? [] : standing.losses[choice.loss];
  const cases = standing.threats[choice.threat];
  const find = routeFinder(data.network);
  const quotas = quotasAfter(cases, choice.loss)?.filter(([rate, node]) => rate > 0 && !lost.includes(node));
  const targets = targetsOf(threat, standing, lost, find);
  const leak = cases.leaks?.[(choice.loss ?? -1) + 1] ?? cases.leak;
  const shown: CaseData = { threat, lost, targets, leak, hasQuotas: quotas !== undefined };
  const narrowed = { ...view, case: shown, sites: sitesOf(data, view, shown, quotas) };
  if (cases.worst && cases.worst.loss === choice.loss) return [data, { ...narrowed, ...cases.worst }];
  if (!threat.attacks)
    return [data, { ...narrowed, routing: "least-filtered", case: { ...shown, weakest: targets[0].path } }];
  if (!standing.full || !quotas) return [data, narrowed];
  const { pathFlows, weakest } = attackRoutes(data, quotas, lost, find);
  return [data, { ...narrowed, routing: "least-filtered", pathFlows, case: { ...shown, weakest } }];
}

/** Absent where the page does not hold them. */
function quotasAfter({ quotas, changes }: ThreatCases, loss?: number): QuotaData[] | undefined {
  const changed = loss === undefined ? undefined : changes?.[loss];
  if (!quotas || changed === null) return undefined;
  return [...new Map([...quotas, ...(changed ?? [])].map((quota) => [String(quota.slice(1)), quota])).values()];
}

/** What each working placement stops of some traffic, with every filter stopping all that it can. */
function stopped({ placements }: StandingData, stops: number[], lost: number[]): [node: number, rate: number][] {
  return placements.map(([node, filter, count]) => [node, lost.includes(node) ? 0 : count * stops[filter]]);
}

/** The least safe first, and among equals one whose route passes the loss. */
function targetsOf(threat: ThreatData, standing: StandingData, lost: number[], find: Finder): CaseData["targets"] {
  return threat.kinds
    .flatMap(({ stops, targets, holdsFor }) => {
      const routes = find(threat.sources, stopped(standing, stops, lost));
      return targets.map((node) => {
        const rate = routes.filtered(node);
        const path = threat.attacks ? undefined : routes.path(node, threat.rate);
        return { node, holdsFor, rate, path: path && { attack: 0, ...path } };
      });
    })
    .sort((a, b) => (a.rate === b.rate ? passes(b.path, lost) - passes(a.path, lost) : a.rate - b.rate));
}

function passes(path: DrawnPath | undefined, lost: number[]): number {
  return Number(path?.route.some((node) => lost.includes(node)) ?? false);
}

function sitesOf(data: ReportData, view: View, { threat, lost }: CaseData, quotas?: QuotaData[]): SiteData[] {
  if (!threat.attacks) {
    const bySite = groupBy(stopped(view.standing as StandingData, threat.kinds[0].stops, lost), ([node]) => node);
    return view.sites.map((site) => ({ ...site, stops: sum(bySite.get(site.node) ?? [], ([, rate]) => rate) }));
  }
  if (!quotas) return view.sites;
  const bySite = siteQuotas(
    quotas.map(([rate, node, attack, filter]) => {
      const { target, vector } = data.attacks[attack];
      return { node, target, vector, filter: filter === undefined ? undefined : data.filters?.[filter], rate };
    }),
  );
  return view.sites.map((site) => {
    const here = bySite.get(site.node) ?? [];
    return { ...site, quotas: here, stops: sum(here, ({ rate }) => rate) };
  });
}

/** Each attack's least-filtered route, and the one that has least to spare for its rate. */
function attackRoutes(
  { attacks }: ReportData,
  quotas: QuotaData[],
  lost: number[],
  find: Finder,
): { pathFlows: DrawnPath[]; weakest?: DrawnPath } {
  const byAttack = groupBy(quotas, ([, , attack]) => attack);
  const found = attacks.flatMap(({ sources, target, rate }, attack) => {
    const routes = find(
      sources,
      (byAttack.get(attack) ?? []).map(([rate, node]) => [node, rate]),
    );
    const path = routes.path(target, rate);
    // Most quotas fit their attack exactly, and rounding should not choose among those.
    return path ? [{ path: { attack, ...path }, share: Math.round((1e4 * routes.filtered(target)) / rate) }] : [];
  });
  const ranked = found.toSorted(
    (a, b) => a.share - b.share || passes(b.path, lost) - passes(a.path, lost) || b.path.sent - a.path.sent,
  );
  return { pathFlows: found.map(({ path }) => path), weakest: ranked[0]?.path };
}
