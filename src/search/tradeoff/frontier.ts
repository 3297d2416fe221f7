import type { Channel, FrontierEvent, FrontierJob } from "../../domain/search.js";
import { LONG_SUM_ERROR, OPTIMAL_GAP } from "../../domain/tolerances.js";
import { createContext, seedOf, type TradeoffContext } from "./context.js";
import { costBoundReporter, optimise, roleOf } from "./driver.js";
import { startFromFull } from "./heuristics/full-start.js";
import { objectiveFor } from "./objective.js";
import { PARAMETERS } from "./parameters.js";
import type { Tools } from "./search.js";

/** Finds the least leak, then the least leak for budgets in between. All budgets share their responses and their plans. */
export function searchFrontier(job: FrontierJob, tools: Tools, channel: Channel<FrontierEvent>): void {
  const context = createContext(job, job.model, {
    ...tools,
    seed: seedOf(job, channel),
    secondsLeft: () => channel.secondsLeft(),
    onPlan: (candidate) => channel.send({ type: "candidate", candidate }),
  });
  const sweep = new BudgetSweep(job, context, channel);
  const seconds = PARAMETERS.frontier.forLeastLeak * channel.secondsLeft();
  if (channel.thread === 0) sweep.probe(0, seconds / 2);
  sweep.probe(Infinity, seconds);
  if (channel.thread === channel.threads - 1 && sweep.open().includes(Infinity)) {
    const objective = objectiveFor({ kind: "least-leak" }, context.network);
    startFromFull(context, job, { objective, seconds, repeatable: false, listen: () => sweep.open() });
  }
  for (let probes = 0; channel.thread === 0 && probes < 3 * job.points; probes++) {
    const { budget, wanted } = sweep.nextBudget();
    if (budget === undefined) break;
    sweep.probe(budget, channel.secondsLeft() / (2 * wanted + 2));
  }
  for (let open = sweep.open(); channel.secondsLeft() > 0; open = sweep.open()) {
    if (open.length === 0 && (channel.thread === 0 || !sweep.awaitWork())) break;
    if (channel.thread > 0) open.reverse();
    for (const [at, budget] of open.entries()) sweep.probe(budget, channel.secondsLeft() / (open.length - at));
  }
}

class BudgetSweep {
  private readonly bounds = new Map<number, number>();
  private readonly closed = new Set<number>();

  constructor(
    private readonly job: FrontierJob,
    private readonly context: TradeoffContext,
    private readonly channel: Channel<FrontierEvent>,
  ) {}

  open(): number[] {
    this.listen();
    return [...this.bounds.keys()].filter((budget) => !this.closed.has(budget));
  }

  /** A helper with nothing to do probes where the first thread is likely to go next. */
  awaitWork(): boolean {
    const { budget } = this.nextBudget(1);
    if (budget !== undefined) this.probe(budget, this.channel.secondsLeft() / this.job.points);
    return budget !== undefined;
  }

  /** The middle of the widest range of costs that could hide a new point, while more points are wanted. */
  nextBudget(skip = 0): { budget?: number; wanted: number } {
    const { network, archive } = this.context;
    const budgets = [...this.bounds.keys()].sort((a, b) => a - b);
    const costs = budgets.map(
      (budget) =>
        (archive.best(objectiveFor({ kind: "budget", value: budget }, network))?.cost ?? 0) * network.costUnit,
    );
    const wanted = this.job.points - new Set(costs).size;
    const prices = network.instance.sites.flatMap(({ offers }) => offers.map(({ price }) => price * network.costUnit));
    const step = prices.reduce((least, price) => (price > 0 ? Math.min(least, price) : least), Infinity);
    const ranges = costs
      .slice(1)
      .map((cost, at) => ({ from: budgets[at], width: cost - budgets[at] }))
      .filter(({ width }) => width > step * (1 + LONG_SUM_ERROR))
      .sort((a, b) => b.width - a.width);
    if (wanted <= 0 || ranges.length <= skip) return { wanted };
    const { from, width } = ranges[skip];
    return { budget: Number((from + step * Math.max(1, Math.floor(width / 2 / step))).toPrecision(12)), wanted };
  }

  /** Minimises the leak for a budget, and then the cost of that leak. */
  probe(budget: number, seconds: number): void {
    const { job, channel, closed } = this;
    this.listen();
    if (closed.has(budget)) return;
    const end = channel.secondsLeft() - seconds;
    const context = { ...this.context, secondsLeft: () => channel.secondsLeft() - end };
    const objective = objectiveFor({ kind: "budget", value: budget }, context.network);
    const leak = (): number => context.archive.best(objective)?.candidate.leak ?? 0;
    const proved = (): boolean => (this.bounds.get(budget) ?? 0) >= leak() * (1 - Math.max(job.gap, OPTIMAL_GAP / 2));
    const raise = (bound: number): void => {
      if (bound <= (this.bounds.get(budget) ?? -1)) return;
      this.bounds.set(budget, bound);
      channel.send({ type: "bound", budget, bound });
    };
    raise(Math.max(0, ...[...this.bounds].map(([other, bound]) => (other >= budget ? bound : 0))));
    const options = { gap: job.gap, role: roleOf(channel) };
    const onStep = (bound: number): boolean => {
      raise(bound * objective.unit);
      this.listen();
      return proved();
    };
    const forLeak = { ...context, secondsLeft: () => context.secondsLeft() - PARAMETERS.frontier.forTheCost * seconds };
    const isLeakDone = proved() || optimise(forLeak, objective, { ...options, onStep }) || proved();
    const cheapest = objectiveFor({ kind: "max-leak", value: leak() }, context.network);
    const report = costBoundReporter(leak(), channel);
    const onCostStep = (bound: number): boolean => {
      report(bound * cheapest.unit);
      return this.listen().has(budget);
    };
    if (!optimise(context, cheapest, { ...options, onStep: onCostStep }) || !isLeakDone) return;
    closed.add(budget);
    channel.send({ type: "closed", budget });
  }

  private listen(): Set<number> {
    for (const event of this.channel.receive()) {
      if (event.type === "candidate") this.context.archive.adopt(event.candidate);
      else if (event.type === "closed") this.closed.add(event.budget);
      else if (event.type === "bound")
        this.bounds.set(event.budget, Math.max(event.bound, this.bounds.get(event.budget) ?? 0));
    }
    return this.closed;
  }
}
