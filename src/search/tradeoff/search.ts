import { indexScenario } from "../../domain/instance.js";
import { type Goal, gapOf, type TradeoffModel } from "../../domain/plan.js";
import type { Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import { KILOBIT, LEAK_SLACK } from "../../domain/tolerances.js";
import { createContext, type Environment, type TradeoffContext } from "./context.js";
import { optimise } from "./driver.js";
import { startFromFull } from "./heuristics/full-start.js";
import { minimalAttackSet, unmetLeak } from "./infeasibility.js";
import { type Objective, objectiveFor } from "./objective.js";

export type Tools = Pick<Environment, "solver" | "proverFor">;

/** With this many attacks the search is slow to find a good plan, and the full model's is worth having first. */
const MANY_ATTACKS = 12;
/** Once a greatest leak is proved out of reach, this many seconds go to the least leak, and as many to finding the attacks at fault. */
const EXPLAINING = 3;
/** Once the cost of a greatest leak is settled, this much goes to a smaller leak at that cost, which needs no proof. */
const TIGHTENING = { seconds: 1, gap: 0.01 };

/** Sends ever better plans and bounds for a trade-off model, or the reason that a greatest leak cannot be met. */
export function searchTradeoff(job: PlanJob, tools: Tools, channel: Channel<PlanEvent>): void {
  const environment: Environment = {
    ...tools,
    seed: channel.thread,
    secondsLeft: () => channel.secondsLeft(),
    onPlan(candidate) {
      // A plan that misses by less than quotas hold would pass for one that meets the goal, below the bound for it.
      const excess = job.goal.kind === "max-leak" ? candidate.leak - job.goal.value : 0;
      if (excess <= LEAK_SLACK || excess > 2 * KILOBIT) channel.send({ type: "candidate", candidate });
    },
  };
  const context = createContext(indexScenario(job.scenario, job.existing), job.model as TradeoffModel, environment);
  const search = new GoalSearch(job, context, channel);
  if (channel.thread === channel.threads - 1 && (channel.thread > 0 || job.scenario.attacks.length >= MANY_ATTACKS)) {
    const small = job.scenario.attacks.length < MANY_ATTACKS;
    startFromFull(context, job, Math.min(small ? 0.3 : 5, channel.secondsLeft() / 5));
  }
  const { goal } = job;
  if (goal.kind === "penalty") search.minimise(goal);
  else if (goal.kind === "max-leak") search.meetLeak(goal.value, environment);
  else if (search.minimise(goal)) search.cheapen(goal);
}

class GoalSearch {
  /** The best bound on the goal's objective, from any thread. */
  private bound = 0;

  constructor(
    private readonly job: PlanJob,
    private readonly context: TradeoffContext,
    private readonly channel: Channel<PlanEvent>,
  ) {}

  /** Returns whether the search ran to its end. */
  minimise(goal: Goal): boolean {
    const { network, archive } = this.context;
    const objective = objectiveFor(goal, network);
    return this.optimise(objective, (bound) => {
      if (bound > this.bound && bound < Infinity) this.channel.send({ type: "bound", bound });
      this.bound = Math.max(this.bound, bound);
      // The other thread may be the one to prove the cost.
      const best = archive.valueOf(archive.best(objective), objective) * objective.unit;
      return goal.kind === "max-leak" && gapOf(best, this.bound) <= this.job.gap;
    });
  }

  /** The cheaper plan wins a tie on the leak. */
  cheapen(goal: Goal): void {
    const { network, archive } = this.context;
    const value = archive.best(objectiveFor(goal, network))?.candidate.leak ?? 0;
    this.optimise(objectiveFor({ kind: "max-leak", value }, network), () => false);
  }

  /** Lowers the leak until it is met or proved out of reach, so that there is always a least leak to report. */
  meetLeak(value: number, environment: Environment): void {
    const { job, context, channel } = this;
    const leastLeak = (): number => Math.min(...context.archive.plans.map(({ candidate }) => candidate.leak));
    const met = (): boolean => leastLeak() <= value + LEAK_SLACK;
    let [unmetAt, reported] = [-Infinity, Infinity];
    const report = (attacks = job.scenario.attacks, minimal = attacks.length === 1): void => {
      reported = leastLeak();
      channel.send({ type: "infeasible", reason: unmetLeak(attacks, value, reported, minimal) });
    };
    const watch = (bound: number): boolean => {
      if (channel.thread > 0 || bound <= value + LEAK_SLACK) return met();
      unmetAt = Math.max(unmetAt, channel.secondsLeft());
      if (leastLeak() < reported) report();
      return channel.secondsLeft() < unmetAt - EXPLAINING;
    };
    if (!met()) this.optimise(objectiveFor({ kind: "least-leak" }, context.network), watch, 0);
    if (met()) {
      const goal = { kind: "max-leak", value: Math.max(value, leastLeak()) } as const;
      this.minimise(goal);
      this.tighten(goal);
    } else if (unmetAt > -Infinity) {
      const end = Math.max(0.1, channel.secondsLeft() - EXPLAINING);
      const { attacks, minimal } = minimalAttackSet(job, value, {
        ...environment,
        secondsLeft: () => channel.secondsLeft() - end,
      });
      report(attacks, minimal);
    }
  }

  /** The cheapest plan for a greatest leak tends to leak just that much, even where its filters have room to spare. */
  private tighten(goal: Goal): void {
    const { network, archive } = this.context;
    const best = archive.best(objectiveFor(goal, network));
    if (!best || best.candidate.leak === 0) return;
    const end = Math.max(0, this.channel.secondsLeft() - TIGHTENING.seconds);
    const secondsLeft = (): number => this.channel.secondsLeft() - end;
    const objective = objectiveFor({ kind: "budget", value: best.cost * network.costUnit }, network);
    this.optimise(objective, () => false, TIGHTENING.gap, { ...this.context, secondsLeft, secondsInAll: secondsLeft });
  }

  /** `watch` gets each bound in the goal's own units, and returns true to stop. */
  private optimise(
    objective: Objective,
    watch: (bound: number) => boolean,
    gap = this.job.gap,
    context = this.context,
  ): boolean {
    const { channel } = this;
    return optimise(context, objective, {
      gap,
      localSearchShare: channel.threads === 1 ? 0.25 : channel.thread === 0 ? 0.08 : 0.8,
      onStep: (bound) => {
        for (const event of channel.receive()) {
          if (event.type === "candidate") context.archive.adopt(event.candidate);
          else if (event.type === "bound") this.bound = Math.max(this.bound, event.bound);
        }
        return watch(bound * objective.unit);
      },
    });
  }
}
