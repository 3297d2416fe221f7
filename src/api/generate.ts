import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import { DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import { InputError, LimitError } from "../domain/errors.js";
import { indexScenario } from "../domain/instance.js";
import { hasPlan } from "../domain/plan.js";
import { ATTACK_RATES, FILTER, NODE_CLASSES } from "../domain/recipe.js";
import type { Attack, Scenario } from "../domain/scenario.js";
import { plural } from "../domain/text/format.js";
import { AMOUNT, checkOptions, FLAG, RUN_RULES, type Rule, SEED, wholeFrom } from "./arguments/options.js";
import { checkScenario } from "./arguments/scenario.js";
import { plan } from "./plan.js";

export interface GenerateOptions {
  /** A whole number below 2³². The same seed and topology always give the same scenario. The default is 1. */
  seed?: number;
  /** The default is 5. */
  attacks?: number;
  /** The attacks are dealt evenly among this many targets. The default is 1. */
  targets?: number;
  /** Each link gets one of these, in Mbps. The default is to keep the topology's. */
  bandwidths?: number[];
  /** The scenario's cost of one leaked Mbps. */
  penalty?: number;
  /** Keeps the first draw, whether or not it has a full-protection plan. */
  anyDraw?: boolean;
  /** In seconds, for deciding which draws have a plan. The default is 60. */
  timeLimit?: number;
  signal?: AbortSignal;
}

export interface Generated {
  scenario: Scenario;
  /** How many draws were made. All but the last had no plan. */
  draws: number;
}

const RATES: Rule = {
  holds: (list) => Array.isArray(list) && Array.from(list).every(AMOUNT.holds),
  remedy: "Give a list of numbers that are 0 or more.",
};
const RULES = { seed: SEED, attacks: wholeFrom(1, 10_000), bandwidths: RATES, penalty: AMOUNT, anyDraw: FLAG };
const MOST_DRAWS = 1000;
/** Any plan will do, so the search may stop at its first. */
const WIDEST_GAP = 0.999999;

/** A random scenario on a topology, by the recipe of Haddad-Vanier and others. A draw with no plan is drawn again. */
export async function generate(given: Scenario, options: GenerateOptions = {}): Promise<Generated> {
  const topology = checkScenario(given, "topology");
  checkOptions(options, { ...RUN_RULES, ...RULES });
  checkOptions(options, { targets: wholeFrom(1, options.attacks ?? 5) });
  const {
    seed = 1,
    attacks = 5,
    targets = 1,
    bandwidths = [],
    penalty,
    anyDraw,
    timeLimit = DEFAULT_TIME_LIMIT,
    signal,
  } = options;
  const deadline = performance.now() + timeLimit * 1e3;
  const random = mersenne(seed);
  const between = (least: number, most: number): number => uniformInt(random, least, most);
  const oneOf = <Item>(items: Item[]): Item => items[between(0, items.length - 1)];
  const drawAttacks = attackDrawer(topology, attacks, targets, between);

  for (let draws = 1; draws <= MOST_DRAWS; draws++) {
    const nodes = topology.nodes.map(({ id, label, lat, lon, transit }) => ({
      id,
      ...Object.fromEntries(Object.entries({ label, lat, lon, transit }).filter(([, value]) => value !== undefined)),
      resources: transit ? {} : { ...oneOf(Object.values(NODE_CLASSES)) },
    }));
    const { directed, links } = topology;
    const scenario: Scenario = { directed, nodes, links, filters: [structuredClone(FILTER)], attacks: drawAttacks() };
    if (!anyDraw) {
      const left = Math.max(0, deadline - performance.now()) / 1e3;
      const result = await plan(scenario, { gap: WIDEST_GAP, threads: 1, timeLimit: left, signal });
      if (result.status === "infeasible") continue;
      // Drawing again here would make the result depend on the speed of the machine.
      if (!hasPlan(result))
        throw noDraw(`Stopped after ${plural(draws - 1, "draw")} with no plan. Raise \`timeLimit\``);
    }
    // These come last, so that a seed gives the same nodes and attacks with and without them.
    if (bandwidths.length > 0)
      scenario.links = links.map(({ assured: _assured, load: _load, ...link }) => ({
        ...link,
        bandwidth: oneOf(bandwidths),
      }));
    return { scenario: penalty === undefined ? scenario : { ...scenario, penalty }, draws };
  }
  throw noDraw(`None of ${plural(MOST_DRAWS, "draw")} had a plan. Use a larger topology`);
}

function noDraw(cause: string): LimitError {
  return new LimitError(`${cause}, ask for fewer attacks or more targets, or keep the first with \`anyDraw\`.`);
}

/** Targets differ, and so do the sources of one target. Each source can reach its target. */
function attackDrawer(
  topology: Scenario,
  attacks: number,
  targets: number,
  between: (least: number, most: number) => number,
): () => Attack[] {
  const ids = topology.nodes.map(({ id }) => id);
  const sourcesOf = sourceFinder(topology);
  const takeAny = (items: number[]): number => {
    const at = between(0, items.length - 1);
    [items[at], items[items.length - 1]] = [items[items.length - 1], items[at]];
    return items.pop() as number;
  };
  return () => {
    const drawn: Attack[] = [];
    const candidates = [...ids.keys()];
    for (let targetsLeft = targets; targetsLeft > 0; ) {
      const count = Math.ceil((attacks - drawn.length) / targetsLeft);
      if (candidates.length === 0) {
        throw new InputError(
          `The topology, with ${plural(ids.length, "node")}, lacks ${plural(targets, "target")} that ` +
            `${plural(count, "other node")} can reach. Ask for fewer attacks or targets, or add links.`,
        );
      }
      const target = takeAny(candidates);
      const sources = count < ids.length ? sourcesOf(target) : [];
      if (sources.length < count) continue;
      for (let made = 0; made < count; made++) {
        const [source, rate] = [takeAny(sources), between(ATTACK_RATES.least, ATTACK_RATES.most)];
        drawn.push({ id: `a${drawn.length + 1}`, source: ids[source], target: ids[target], rate });
      }
      targetsLeft--;
    }
    return drawn;
  };
}

function sourceFinder(topology: Scenario): (target: number) => number[] {
  const links = topology.links.map(({ from, to }) => ({ from: to, to: from }));
  const { first, head } = indexScenario({ ...topology, links, filters: [], attacks: [] }).graph;
  return (target) => {
    const reached = new Set([target]);
    for (const node of reached) for (let arc = first[node]; arc < first[node + 1]; arc++) reached.add(head[arc]);
    return [...reached].slice(1).sort((a, b) => a - b);
  };
}
