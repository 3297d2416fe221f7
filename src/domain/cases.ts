// A case is the scenario's own attacks or one threat, with one loss or none. A plan must hold in each, one at a time.
import type { Placement, PlanCase, Quota } from "./plan.js";
import type { Attack, Link, NetworkNode, OpenThreat, Scenario } from "./scenario.js";

/** An incident, or without an `id` the scenario's own attacks. */
export interface AttackSet {
  id?: string;
  attacks: Attack[];
}

/** Whether a plan must hold in more than the one case of the scenario's own attacks. */
export function hasCases({ threats, survive }: Pick<Scenario, "threats" | "survive">): boolean {
  return Boolean(threats?.length || survive);
}

export function isOpen(threat: OpenThreat | AttackSet): threat is OpenThreat {
  return (threat as Partial<AttackSet>).attacks === undefined;
}

/** All that must be stopped: the scenario's own attacks, if it has any, and then its threats. */
export function threatsOf({ attacks, threats = [] }: Scenario): (OpenThreat | AttackSet)[] {
  return attacks.length > 0 ? [{ attacks }, ...threats] : threats;
}

/** The ids of the sites that can be lost together, among those that `counts`. None unless the plan must survive. */
export function lossesAmong({ nodes, survive }: Scenario, counts: (node: NetworkNode) => boolean): string[][] {
  const groups = new Map<string | NetworkNode, string[]>();
  for (const node of survive ? nodes.filter(counts) : []) {
    const group = groups.get(node.riskGroup ?? node) ?? [];
    group.push(node.id);
    groups.set(node.riskGroup ?? node, group);
  }
  return [...groups.values()];
}

/** The losses that take some of these filters. */
export function lossesOf(scenario: Scenario, placements: Placement[]): string[][] {
  const holding = new Set(placements.filter(({ count }) => count > 0).map(({ node }) => node));
  return lossesAmong(scenario, ({ id }) => holding.has(id));
}

/** What a plan lists for one incident, or for the scenario's own attacks. */
export interface ListedQuotas {
  intact: Quota[];
  /** The quotas dealt afresh for a loss. Without them, the intact ones of the other sites hold. */
  after(lost: string[]): Quota[] | undefined;
}

type Allocated = { quotas?: Quota[]; cases?: PlanCase[] };

export function listedQuotas({ quotas = [], cases = [] }: Allocated, threat: string | undefined): ListedQuotas {
  const listed = cases.filter((each) => each.threat === threat);
  const byLostSite = new Map<string, PlanCase>();
  for (const each of listed) for (const node of each.lost ?? []) byLostSite.set(node, each);
  return {
    intact: threat === undefined ? quotas : (listed.find(({ lost }) => !lost?.length)?.quotas ?? []),
    after: (lost) => lost.map((node) => byLostSite.get(node)).find(Boolean)?.quotas,
  };
}

/** A case's own quotas, or else those of the same threat with nothing lost, less any at the lost sites. */
export function quotasOfCase(plan: Allocated, threat: string | undefined, lost: string[] = []): Quota[] {
  const { intact, after } = listedQuotas(plan, threat);
  return after(lost) ?? (lost.length > 0 ? intact.filter(({ node }) => !lost.includes(node)) : intact);
}

/** The scenario with no other threat than these attacks. They keep their place in it, and the losses stay. */
export function scenarioOfSet(scenario: Scenario, { id, attacks }: AttackSet): Scenario {
  return id === undefined
    ? { ...scenario, attacks, threats: [] }
    : { ...scenario, attacks: [], threats: [{ id, attacks }] };
}

/**
 * A scenario whose attacks are one threat, with no other cases. An open threat is one attack with the threat's id, from
 * a node added before its sources to one added after its targets. These two come last, and the others keep their places.
 */
export function scenarioOfThreat(scenario: Scenario, threat: OpenThreat | AttackSet): Scenario {
  const { threats: _threats, survive: _survive, ...plain } = scenario;
  if (!isOpen(threat)) return { ...plain, attacks: threat.attacks };
  const { sources, targets, ...attack } = threat;
  const unused = idMaker(scenario);
  const [source, target] = [unused("(sources)"), unused("(targets)")];
  const links = [...sources.map((to) => ({ from: source, to })), ...targets.map((from) => ({ from, to: target }))];
  return { ...extended(plain, [source, target], links), attacks: [{ ...attack, source, target }] };
}

/**
 * The scenario with one source for each of its own attacks: one with `sources` starts at a node added before them.
 * Added nodes come last, and the others keep their places. Their links have no metric, so this is for `routing: any`.
 */
export function withEntryNodes(scenario: Scenario): Scenario {
  if (!scenario.attacks.some(({ sources }) => sources)) return scenario;
  const unused = idMaker(scenario);
  const [added, links]: [string[], Link[]] = [[], []];
  const attacks = scenario.attacks.map(({ sources, ...attack }) => {
    if (!sources) return attack;
    const source = unused(`(sources of ${attack.id})`);
    added.push(source);
    for (const to of sources) links.push({ from: source, to });
    return { ...attack, source };
  });
  return { ...extended(scenario, added, links), attacks };
}

/** Gives an id that no node has, by adding brackets to the one asked for. */
function idMaker({ nodes }: Scenario): (id: string) => string {
  const taken = new Set(nodes.map(({ id }) => id));
  const unused = (id: string): string => (taken.has(id) ? unused(`(${id})`) : id);
  return unused;
}

/** The scenario with more nodes, which host no filter, and more links, which are one-way. */
function extended(scenario: Scenario, nodes: string[], links: Link[]): Scenario {
  const back = ({ from, to, bandwidth, load }: Link): Link => ({ from: to, to: from, bandwidth, load });
  return {
    ...scenario,
    directed: true,
    nodes: [...scenario.nodes, ...nodes.map((id) => ({ id, resources: {}, transit: true }))],
    links: [...scenario.links, ...(scenario.directed ? [] : scenario.links.map(back)), ...links],
  };
}

/** A threat's rate in all. */
export function wholeRateOf(threat: OpenThreat | AttackSet): number {
  return isOpen(threat) ? threat.rate : threat.attacks.reduce((sum, { rate }) => sum + rate, 0);
}
