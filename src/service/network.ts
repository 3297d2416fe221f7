import { checkSites } from "../check/sites.js";
import { arcsOf } from "../domain/arc-sets/arcs.js";
import { isOpen } from "../domain/cases.js";
import { InputError } from "../domain/errors.js";
import { groupBy } from "../domain/group-by.js";
import { mergePlacements } from "../domain/placements.js";
import type { Placement } from "../domain/plan.js";
import { type NetworkNode, type Scenario, sourcesOf } from "../domain/scenario.js";
import { Findings } from "../read/findings.js";
import { readPrefixes } from "../read/scenario/addresses.js";
import { NodeNames } from "../read/scenario/node-names.js";
import { NodeSets } from "../read/threats/node-sets.js";
import { Value } from "../read/value.js";
import { contains, type Range, rangeOf, without } from "./address-ranges.js";

/** What the service knows of the network. It stays the same until the scenario is read again. */
export class Network {
  /** Without the scenario's own attacks, threats and losses, which are not live. */
  readonly scenario: Scenario;
  readonly nodes: Map<string, NetworkNode>;
  readonly standing: Placement[];
  readonly borders: string[];
  private readonly names: NodeNames;
  private readonly classes = new Map<string, string[]>();
  private readonly allowed: Range[];
  private readonly prefixes: (Range & { owner: string })[];
  private readonly filterableByTarget = new Map<string, Range[]>();

  constructor(given: Scenario, placements: Placement[], options: { borders?: string | string[]; allow?: string[] }) {
    const { threats, survive, warnings, ...rest } = given;
    this.scenario = { ...rest, attacks: [] };
    this.nodes = new Map(given.nodes.map((node) => [node.id, node]));
    const misfits = this.misfits(placements);
    if (misfits.length > 0) throw new InputError(`The plan does not fit the scenario. ${misfits.join(" ")}`);
    // Throws for routing that cannot be worked out, which the loop must never meet.
    arcsOf(given);
    this.standing = mergePlacements(given, placements);
    this.names = new NodeNames(given.nodes);
    for (const [name, members] of groupBy(given.nodes, (node) => node.class)) {
      if (name !== undefined) this.classes.set(name, idsOf(members));
    }
    this.prefixes = given.nodes.flatMap(({ id, prefixes = [] }) =>
      prefixes.map((prefix) => ({ ...rangeOf(prefix), owner: id })),
    );

    const stated = new Value(options, {}, new Findings());
    this.allowed = (readPrefixes(stated.at("allow")) ?? []).map(rangeOf);
    this.borders = stated.at("borders").absent ? bordersOf(given) : this.readNodes(stated.at("borders"));
    stated.findings.throwIfFaulty();
  }

  /** Why these filters cannot run here, if they cannot. */
  misfits(placements: Placement[]): string[] {
    return checkSites(this.scenario, { placements }).faults;
  }

  readNode(value: Value): string | undefined {
    return this.names.resolveId(value);
  }

  /** A class, a node, or a list of either. */
  readNodes(value: Value): string[] {
    return new NodeSets(this.names, this.classes).read(value);
  }

  /** The node with the longest prefix that holds all of `range`. */
  ownerOf(range: Range): string | undefined {
    const holders = this.prefixes.filter((prefix) => contains(prefix, range));
    return holders.find((prefix) => holders.every((other) => contains(other, prefix)))?.owner;
  }

  /** A target's addresses, less the allow list and the longer prefixes of other nodes. */
  filterable(target: string): Range[] {
    let ranges = this.filterableByTarget.get(target);
    if (!ranges) {
      const own = this.prefixes.filter(({ owner }) => owner === target);
      const others = this.prefixes.filter(({ owner }) => owner !== target);
      const left = own.flatMap((prefix) =>
        without(
          [prefix],
          others.filter((other) => contains(prefix, other)),
        ),
      );
      ranges = without(left, this.allowed);
      this.filterableByTarget.set(target, ranges);
    }
    return ranges;
  }
}

function idsOf(nodes: NetworkNode[]): string[] {
  return nodes.map(({ id }) => id);
}

function bordersOf({ nodes, threats = [] }: Scenario): string[] {
  const feared = threats.flatMap((threat) => (isOpen(threat) ? threat.sources : threat.attacks.flatMap(sourcesOf)));
  if (feared.length > 0) return [...new Set(feared)];
  const watched = nodes.filter(({ exporters }) => exporters?.length);
  return idsOf(watched.length > 0 ? watched : nodes);
}
