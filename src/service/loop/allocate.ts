// Quotas for the live attacks on the filters that work. All that is said of them comes from the checks.

import { caseFaults, residualTraffic } from "../../check/cases/protection.js";
import { checkSites } from "../../check/sites.js";
import { arcFinder, arcsOf } from "../../domain/arc-sets/arcs.js";
import { groupBy } from "../../domain/group-by.js";
import { costOf } from "../../domain/placements.js";
import { gapOf, type Overload, type Plan, type Quota } from "../../domain/plan.js";
import { type Scenario, sourcesOf } from "../../domain/scenario.js";
import type { AllocationJob } from "../../domain/search.js";
import { KILOBIT } from "../../domain/tolerances.js";
import type { Pool } from "../../runtime/thread-pool.js";
import { runOnThreads } from "../../runtime/threads.js";

export interface LivePlan {
  /** With the live attacks. */
  scenario: Scenario;
  plan: Plan;
  /** The Mbps that may get through, by attack. One that is left out is stopped. */
  leaks: Map<string, number>;
  /** The attacks that may take a link which must not overflow, and may. */
  congested: Set<string>;
  /** Set where the search gave nothing of use, and the previous quotas were kept. */
  failure?: string;
}

interface Run {
  timeLimit: number;
  signal: AbortSignal;
  pool?: Pool;
}

export function suffices({ plan, congested }: LivePlan): boolean {
  return plan.leak === 0 && congested.size === 0;
}

/** A search that crashes, runs out of time or fails its check takes no quota away. */
export async function allocate(job: AllocationJob, run: Run): Promise<LivePlan> {
  const started = performance.now();
  try {
    const quotas = job.scenario.attacks.length > 0 ? await search(job, run) : [];
    const [fault] = checkSites(job.scenario, { model: "full", placements: job.placements, quotas }).faults;
    if (fault) throw new Error(`The new ones failed their check. ${fault}`);
    return judged(job, quotas, started);
  } catch (error) {
    const failure = `The quotas are the last that could be worked out. ${(error as Error).message}`;
    return { ...judged(job, stillSound(job), started), failure };
  }
}

/** The search sends ever better quotas, until it has the best or the time is up. */
async function search(input: AllocationJob, { timeLimit, signal, pool }: Run): Promise<Quota[]> {
  const sent: Quota[][] = [];
  await runOnThreads<{ quotas: Quota[] }>({
    task: "allocate",
    input,
    threads: 1,
    deadline: Date.now() + 1000 * timeLimit,
    signal,
    pool,
    onEvent: ({ quotas }) => sent.push(quotas),
  });
  const best = sent.at(-1);
  if (!best) throw new Error("No new ones were found within the time limit.");
  return best;
}

/** The previous quotas of the attacks that are still live, at the sites that can still keep them. */
function stillSound({ scenario, placements, previous = [] }: AllocationJob): Quota[] {
  const live = new Set<string | undefined>(scenario.attacks.map(({ id }) => id));
  const owed = previous.filter(({ attack }) => live.has(attack));
  return [...groupBy(owed, ({ node }) => node).values()]
    .filter((quotas) => checkSites(scenario, { model: "full", placements, quotas }).faults.length === 0)
    .flat();
}

function judged({ scenario, placements }: AllocationJob, quotas: Quota[], started: number): LivePlan {
  // It is quicker to find that nothing gets through than how much does.
  const isTight = caseFaults(scenario, { placements, quotas }).length === 0;
  const { attacks, links } = isTight ? { attacks: [], links: [] } : residualTraffic(scenario, quotas);
  const { overloads, penalty, congested } = overflowOf(scenario, scenario.protect === "links" ? links : []);
  const cost = costOf(scenario, placements);
  const plan: Plan = {
    version: 1,
    model: "full",
    goal: { kind: "max-leak", value: 0 },
    threats: false,
    survive: 0,
    status: "feasible",
    cost,
    leak: attacks.reduce((sum, { through }) => sum + through, 0),
    objective: cost + penalty,
    bound: 0,
    gap: gapOf(cost + penalty, 0),
    placements,
    quotas,
    ...(overloads.length > 0 && { overloads }),
    stats: { seconds: Math.round(performance.now() - started) / 1000 },
  };
  return { scenario, plan, leaks: new Map(attacks.map(({ attack, through }) => [attack, through])), congested };
}

function overflowOf(
  scenario: Scenario,
  loads: { from: string; to: string; offered: number }[],
): { overloads: Overload[]; penalty: number; congested: Set<string> } {
  const found = { overloads: [] as Overload[], penalty: 0, congested: new Set<string>() };
  if (loads.length === 0) return found;
  const { nodes, attacks } = scenario;
  const arcs = arcsOf(scenario);
  const offers = new Map(loads.map(({ from, to, offered }) => [JSON.stringify([from, to]), offered]));
  const broken = new Set<number>();
  arcs.forEach(({ from: tail, to: head, spare, penalty }, arc) => {
    const [from, to] = [nodes[tail].id, nodes[head].id];
    const rate = (offers.get(JSON.stringify([from, to])) ?? 0) - spare;
    // Each attack's quotas are rounded apart.
    if (rate <= KILOBIT * attacks.length) return;
    found.overloads.push({ from, to, rate });
    if (penalty < Infinity) found.penalty += penalty * rate;
    else broken.add(arc);
  });
  if (broken.size === 0) return found;
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const indexOf = (id: string): number => indexes.get(id) as number;
  const arcsFor = arcFinder(scenario, arcs);
  for (const attack of attacks) {
    const taken = arcsFor(sourcesOf(attack).map(indexOf), indexOf(attack.target));
    if (taken.some((arc) => broken.has(arc))) found.congested.add(attack.id);
  }
  return found;
}
