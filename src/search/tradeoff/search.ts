import { type Goal, gapOf, type TradeoffModel } from "../../domain/plan.js";
import type { Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import { KILOBIT, LEAK_SLACK } from "../../domain/tolerances.js";
import { trialsOf } from "./cases/trials.js";
import { createContext, type Environment, seedOf, type TradeoffContext } from "./context.js";
import { costBoundReporter, optimise, type Role, roleOf } from "./driver.js";
import { startFromFull } from "./heuristics/full-start.js";
import { startFromGiven } from "./heuristics/given-start.js";
import { CulpritSearch, unmetLeak, wholeProblem } from "./infeasibility.js";
import { type Objective, objectiveFor } from "./objective.js";
import { PARAMETERS } from "./parameters.js";

export type Tools = Pick<Environment, "solver" | "proverFor" | "searchFull">;

/** Sends ever better plans and bounds for a trade-off model, or the reason that a greatest leak cannot be met. */
export function searchTradeoff(job: PlanJob, tools: Tools, channel: Channel<PlanEvent>): void {
  const environment: Environment = {
    ...tools,
    seed: seedOf(job, channel),
    secondsLeft: () => channel.secondsLeft(),
    onPlan(candidate) {
      // A plan that misses the goal by about a kilobit would be taken to meet it, and could cost less than the bound.
      const excess = job.goal.kind === "max-leak" ? candidate.leak - job.goal.value : 0;
      if (excess <= LEAK_SLACK || excess > 2 * KILOBIT) channel.send({ type: "candidate", candidate });
    },
  };
  const context = createContext(job, job.model as TradeoffModel, environment);
  if (job.start && channel.thread === 0) startFromGiven(context, job.start);
  const search = new GoalSearch(job, context, channel);
  const { goal } = job;
  if (goal.kind === "penalty") search.minimise(goal);
  else if (goal.kind === "max-leak") search.meetLeak(goal.value, environment);
  else search.lowerLeakThenCost(goal);
}

class GoalSearch {
  /** The best bound on the goal's objective, from any thread. */
  private bound = 0;
  private readonly role: Role;
  private readonly seconds: number;
  private triedFull: boolean;

  constructor(
    private readonly job: PlanJob,
    private readonly context: TradeoffContext,
    private readonly channel: Channel<PlanEvent>,
  ) {
    this.role = roleOf(channel);
    this.seconds = channel.secondsLeft();
    this.triedFull = channel.thread < channel.threads - 1;
  }

  /** Stops when `reserve` seconds are left, if not before. */
  minimise(goal: Goal, reserve = 0): void {
    const { network, archive } = this.context;
    const objective = objectiveFor(goal, network);
    this.optimise(objective, (bound) => {
      if (bound > this.bound && bound < Infinity) this.channel.send({ type: "bound", bound });
      this.bound = Math.max(this.bound, bound);
      // The other thread may be the one to prove it.
      const best = archive.valueOf(archive.best(objective), objective) * objective.unit;
      const proved = best < Infinity && gapOf(best, this.bound) <= this.job.gap;
      return (proved && goal.kind !== "penalty") || this.channel.secondsLeft() < reserve;
    });
  }

  /** The cheaper plan wins a tie on the leak, and its cost gets a bound of its own. */
  lowerLeakThenCost(goal: Goal): void {
    const { network, archive } = this.context;
    this.minimise(goal, PARAMETERS.goals.forTheCost[this.role] * this.seconds);
    const leak = archive.best(objectiveFor(goal, network))?.candidate.leak ?? 0;
    const report = costBoundReporter(leak, this.channel);
    this.optimise(objectiveFor({ kind: "max-leak", value: leak }, network), (bound) => {
      report(bound);
      return false;
    });
  }

  /** Lowers the leak until it is met or proved out of reach, so that there is always a least leak to report. */
  meetLeak(value: number, environment: Environment): void {
    const { job, context, channel } = this;
    const leastLeak = (): number => Math.min(...context.archive.plans.map(({ candidate }) => candidate.leak));
    const met = (): boolean => leastLeak() <= value + LEAK_SLACK;
    let [unmetAt, reported] = [-Infinity, Infinity];
    const report = (culprit = wholeProblem(job)): void => {
      reported = leastLeak();
      channel.send({ type: "infeasible", reason: unmetLeak(culprit, value, reported) });
    };
    const watch = (bound: number): boolean => {
      if (channel.thread > 0 || bound <= value + LEAK_SLACK) return met();
      unmetAt = Math.max(unmetAt, channel.secondsLeft());
      if (leastLeak() < reported) report();
      return channel.secondsLeft() < unmetAt - PARAMETERS.goals.explaining;
    };
    if (!met()) this.optimise(objectiveFor({ kind: "least-leak" }, context.network), watch, 0);
    if (met()) {
      const goal = { kind: "max-leak", value: Math.max(value, leastLeak()) } as const;
      this.minimise(goal);
      this.tighten(goal);
    } else if (unmetAt > -Infinity) {
      const end = Math.max(0.1, channel.secondsLeft() - PARAMETERS.goals.explaining);
      const secondsLeft = (): number => channel.secondsLeft() - end;
      const search = new CulpritSearch(context.network.model, value, { ...environment, secondsLeft });
      const [tightest] = context.archive.plans.slice(-1);
      report(search.narrow(job, tightest.trials ?? trialsOf(context.cases, tightest.candidate)));
    }
  }

  /** The cheapest plan for a greatest leak tends to leak just that much, even where its filters have room to spare. */
  private tighten(goal: Goal): void {
    const { network, archive } = this.context;
    const best = archive.best(objectiveFor(goal, network));
    if (!best || best.candidate.leak === 0) return;
    const end = Math.max(0, this.channel.secondsLeft() - PARAMETERS.goals.tightening.seconds);
    const secondsLeft = (): number => this.channel.secondsLeft() - end;
    const objective = objectiveFor({ kind: "budget", value: best.cost * network.costUnit }, network);
    this.optimise(objective, () => false, PARAMETERS.goals.tightening.gap, {
      ...this.context,
      secondsLeft,
      secondsInAll: secondsLeft,
    });
  }

  /** `watch` gets each bound in the goal's own units, and returns true to stop. */
  private optimise(
    objective: Objective,
    watch: (bound: number) => boolean,
    gap = this.job.gap,
    context = this.context,
  ): boolean {
    return optimise(context, objective, {
      gap,
      role: this.role,
      onStep: (bound) => {
        this.listen();
        if (!this.triedFull && (this.role === "helping" || context.meter.work > PARAMETERS.fullStart.afterWork))
          this.tryFull();
        return watch(bound * objective.unit);
      },
    });
  }

  private tryFull(): void {
    const { job, context } = this;
    this.triedFull = true;
    startFromFull(context, job, {
      objective: objectiveFor(job.goal, context.network),
      seconds: PARAMETERS.fullStart.share * this.seconds,
      repeatable: this.role === "alone",
      listen: () => this.listen(),
    });
  }

  private listen(): void {
    for (const event of this.channel.receive()) {
      if (event.type === "candidate") this.context.archive.adopt(event.candidate);
      else if (event.type === "bound") this.bound = Math.max(this.bound, event.bound);
    }
  }
}
