// What could be done where the filters do not suffice. It is worked out beside the loop, which never waits for it.
import { isDeepStrictEqual } from "node:util";
import { plan } from "../../api/plan.js";
import { groupBy } from "../../domain/group-by.js";
import type { PlanResult } from "../../domain/plan.js";
import { prefixesOf, type Range, without } from "../address-ranges.js";
import type { Site } from "./agents.js";
import { allocate, type LivePlan, suffices } from "./allocate.js";
import type { LiveAttacks } from "./demand.js";

interface Shortage {
  allocation: LivePlan;
  demand: LiveAttacks;
}

/** Up to this many victims, every choice among them is tried. */
const MOST_EXHAUSTED = 6;

export class Adviser {
  private advice?: Shortage & { proposal?: PlanResult; blackhole?: string[]; failure?: string };
  private busy = false;

  constructor(
    private readonly timeLimit: number,
    private readonly signal: AbortSignal,
    private readonly onNews: () => void,
  ) {}

  consider({ allocation, demand }: Shortage, sites: Map<string, Site>): void {
    if (suffices(allocation) || allocation.failure) this.advice = undefined;
    else if (!this.busy && !this.isFor({ allocation, demand })) void this.advise({ allocation, demand }, sites);
  }

  /** A proposal stands while a newer one for the same filters is sought. Prefixes to blackhole are never out of date. */
  adviceFor(now: Shortage): { proposal?: PlanResult; blackhole?: string[]; failure?: string } {
    const { advice } = this;
    if (!advice || !isDeepStrictEqual(advice.allocation.plan.placements, now.allocation.plan.placements)) return {};
    return { ...advice, blackhole: this.isFor(now) ? advice.blackhole : undefined };
  }

  private isFor({ allocation, demand }: Shortage): boolean {
    return this.advice?.allocation === allocation && isDeepStrictEqual(this.advice.demand.addresses, demand.addresses);
  }

  private async advise(shortage: Shortage, sites: Map<string, Site>): Promise<void> {
    const { timeLimit, signal } = this;
    const { scenario, plan: live } = shortage.allocation;
    const nodes = scenario.nodes.map((node) =>
      sites.get(node.id)?.status === "lost" ? { ...node, transit: true } : node,
    );
    this.busy = true;
    try {
      const proposal = await plan({ ...scenario, nodes }, { existing: live, timeLimit, threads: 1, signal });
      this.advice = { ...shortage, proposal };
      this.onNews();
      this.advice = { ...shortage, proposal, blackhole: await fewestToBlackhole(shortage, timeLimit, signal) };
    } catch (error) {
      this.advice = { ...shortage, failure: `Nothing could be proposed. ${(error as Error).message}` };
    }
    this.busy = false;
    this.onNews();
  }
}

/** The attacked prefixes to give up, so that the filters stop every other attack. Undefined if none were found in time. */
async function fewestToBlackhole(
  { allocation, demand }: Shortage,
  timeLimit: number,
  signal: AbortSignal,
): Promise<string[] | undefined> {
  const deadline = Date.now() + 1000 * timeLimit;
  const { scenario, plan: live } = allocation;
  const rangesOf = (id: string): Range[] => demand.addresses.get(id) ?? [];
  const named = scenario.attacks.filter(({ id }) => rangesOf(id).length > 0);
  const victims = [...groupBy(named, ({ id }) => String(prefixesOf(rangesOf(id)))).values()]
    .map((attacks) => ({ ranges: rangesOf(attacks[0].id), rate: attacks.reduce((sum, { rate }) => sum + rate, 0) }))
    .sort((a, b) => b.rate / prefixesOf(b.ranges).length - a.rate / prefixesOf(a.ranges).length)
    .map(({ ranges }) => ranges);

  async function savesTheRest(chosen: Range[][]): Promise<boolean> {
    const seconds = (deadline - Date.now()) / 1000;
    if (seconds <= 0 || signal.aborted) return false;
    const holes = chosen.flat();
    const attacks = scenario.attacks.filter(
      ({ id }) => rangesOf(id).length === 0 || without(rangesOf(id), holes).length > 0,
    );
    const job = { scenario: { ...scenario, attacks }, placements: live.placements, previous: live.quotas };
    return suffices(await allocate(job, { timeLimit: seconds, signal }));
  }

  const chosen = await (victims.length <= MOST_EXHAUSTED ? smallestOf : minimalOf)(victims, savesTheRest);
  return chosen && prefixesOf(chosen.flat());
}

type Trial = (chosen: Range[][]) => Promise<boolean>;

/** Tries every choice: the fewest prefixes first, and of those the fewest addresses. */
async function smallestOf(victims: Range[][], saves: Trial): Promise<Range[][] | undefined> {
  const choices = Array.from({ length: 2 ** victims.length - 1 }, (_, bits) => {
    const chosen = victims.filter((_, at) => ((bits + 1) >> at) & 1);
    const size = chosen.flat().reduce((sum, { start, end }) => sum + Number(end - start), 0);
    return { chosen, size, count: prefixesOf(chosen.flat()).length };
  });
  for (const { chosen } of choices.sort((a, b) => a.count - b.count || a.size - b.size)) {
    if (await saves(chosen)) return chosen;
  }
  return undefined;
}

/** Gives up the heaviest victims until the rest are safe, and then spares each one that it can. */
async function minimalOf(victims: Range[][], saves: Trial): Promise<Range[][] | undefined> {
  let count = 1;
  for (; !(await saves(victims.slice(0, count))); count *= 2) if (count >= victims.length) return undefined;
  let chosen = victims.slice(0, count);
  for (const victim of chosen.toReversed()) {
    const others = chosen.filter((other) => other !== victim);
    if (await saves(others)) chosen = others;
  }
  return chosen;
}
