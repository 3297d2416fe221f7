// Why a greatest leak cannot be met. Each part of a reason is proved by a search of its own, on less of the scenario.
import { isOpen, threatsOf } from "../../domain/cases.js";
import { sharesTime, stoppedBy } from "../../domain/packets.js";
import type { Reason, TradeoffModel } from "../../domain/plan.js";
import {
  type Attack,
  type Filter,
  nodeNamer,
  type OpenThreat,
  type PacketMix,
  type Scenario,
} from "../../domain/scenario.js";
import { formatRate, listed } from "../../domain/text/format.js";
import { LEAK_SLACK } from "../../domain/tolerances.js";
import type { Problem } from "./cases/cases.js";
import { leakOfTrial, type Trial } from "./cases/trials.js";
import { createContext, type Environment } from "./context.js";
import { optimise } from "./driver.js";
import { objectiveFor } from "./objective.js";
import { PARAMETERS } from "./parameters.js";

/** A part of a problem that is proved to leak too much by itself. */
export interface Culprit extends Problem {
  /** Sites that its scenario no longer has. */
  lost?: string[];
  limit?: Reason["limit"];
  minimal: boolean;
}

const LIMITS = {
  bits: "The filters that fit run out of bits a second.",
  packets: "The filters that fit run out of packets a second.",
  vector: "Too few of the filters that fit stop that kind of traffic: see their `stops`.",
};

function floodsOf(scenario: Scenario): (Attack | OpenThreat)[] {
  return threatsOf(scenario).flatMap<Attack | OpenThreat>((each) => (isOpen(each) ? each : each.attacks));
}

export function wholeProblem({ scenario, existing }: Problem): Culprit {
  const [threat, ...others] = threatsOf(scenario);
  return { scenario, existing, minimal: others.length === 0 && (isOpen(threat) || threat.attacks.length === 1) };
}

export function unmetLeak({ scenario, lost, limit, minimal }: Culprit, maxLeak: number, leastLeak: number): Reason {
  const threats = threatsOf(scenario);
  const attacks = floodsOf(scenario);
  const ids = [...new Set(attacks.map(({ id }) => id))];
  const threat = threats.length === 1 ? threats[0].id : undefined;
  const names = threats.map(({ id }) => (id === undefined ? "the scenario's attacks" : `threat ${id}`));
  const inIncident = threat === undefined || isOpen(threats[0]) ? "" : ` in threat ${threat}`;
  const what =
    threats.length > 1 ? `one of ${listed(names)}` : isOpen(threats[0]) ? names[0] : listed(ids) + inIncident;
  const anyLoss = scenario.survive ? " after some site is lost" : "";
  const when = lost ? ` without the filters at ${listed(lost.map(nodeNamer(scenario)))}` : anyLoss;
  const message =
    `Whatever filters are placed, more than ${formatRate(maxLeak)} of ${what} can get through${when}. ` +
    `${limit ? `${LIMITS[limit]} ` : ""}The least leak found is ${formatRate(leastLeak)}.`;
  return {
    attacks: ids,
    nodes: [...new Set(attacks.flatMap((each) => ("targets" in each ? each.targets : each.target)))],
    message,
    ...(threat !== undefined && { threat }),
    ...(lost && { lost }),
    ...(limit && { limit }),
    leastLeak,
    minimal,
  };
}

/** Narrows a problem that leaks too much down to one case, its attacks at fault, and what runs out. */
export class CulpritSearch {
  constructor(
    private readonly model: TradeoffModel,
    private readonly maxLeak: number,
    private readonly environment: Environment,
  ) {}

  /** `trials` are the cases of the plan that leaks least. */
  narrow(problem: Problem, trials: Trial[]): Culprit {
    const culprit = this.withFewAttacks(this.oneCase(problem, trials) ?? wholeProblem(problem));
    return sharesTime(problem.scenario) ? { ...culprit, limit: this.limitOf(culprit) } : culprit;
  }

  /** Nothing where the cases fail only together, which they can by wanting different filters in the same room. */
  private oneCase({ scenario, existing }: Problem, trials: Trial[]): Culprit | undefined {
    if (!scenario.survive && threatsOf(scenario).length === 1) return undefined;
    const failing = trials
      .filter((trial) => leakOfTrial(trial) > this.maxLeak + LEAK_SLACK)
      .sort((a, b) => leakOfTrial(b) - leakOfTrial(a));
    for (const threat of new Set(failing.map(({ of }) => of.threat))) {
      const threats = scenario.threats?.filter(({ id }) => id === threat.network.threatId);
      const alone: Scenario = {
        ...scenario,
        attacks: threat.network.threatId === undefined ? scenario.attacks : [],
        threats,
        survive: 0,
      };
      const losses = failing.filter(({ of, lost }) => of.threat === threat && lost.length > 0);
      for (const gone of [[], ...losses.map(({ of }) => of.network.lost)]) {
        const lost = gone.map((node) => scenario.nodes[node].id);
        const nodes = scenario.nodes.map((node, at) => (gone.includes(at) ? { ...node, transit: true } : node));
        const left = { scenario: { ...alone, nodes }, existing: existing.filter(({ node }) => !lost.includes(node)) };
        if (this.test(left, PARAMETERS.goals.testTime) === "unmet")
          return { ...wholeProblem(left), ...(lost.length > 0 && { lost }) };
      }
    }
    return undefined;
  }

  /** Leaves out each attack of a lone incident in turn, if the others are proved to leak too much without it. */
  private withFewAttacks(whole: Culprit): Culprit {
    const [threat, ...more] = threatsOf(whole.scenario);
    if (isOpen(threat) || more.length > 0) return whole;
    let [culprit, attacks] = [{ ...whole, minimal: true }, threat.attacks];
    for (const spared of attacks.toSorted((a, b) => a.rate - b.rate)) {
      if (this.environment.secondsLeft() <= 0) return { ...culprit, minimal: false };
      const others = attacks.filter((attack) => attack !== spared);
      const own = threat.id === undefined ? { attacks: others } : { threats: [{ id: threat.id, attacks: others }] };
      const fewer = { ...culprit, scenario: { ...culprit.scenario, ...own } };
      const verdict = this.test(fewer, sharesTime(fewer.scenario) ? PARAMETERS.goals.testTime : 1);
      if (verdict === "unmet") [culprit, attacks] = [fewer, others];
      else culprit.minimal &&= verdict === "met";
    }
    return culprit;
  }

  /** Lifts the filters' limits on packets, and then on vectors, to see which one is in the way. */
  private limitOf({ scenario, existing }: Culprit): Reason["limit"] {
    const lifted = (limits: Partial<Filter>): ReturnType<CulpritSearch["test"]> => {
      const filters = scenario.filters.map((filter) => ({ ...filter, ...limits }));
      return this.test({ scenario: { ...scenario, filters }, existing }, PARAMETERS.goals.testTime);
    };
    const byPackets = lifted({ packets: undefined });
    if (byPackets === "met") return "packets";
    const isStopped = ({ vector }: PacketMix): boolean =>
      scenario.filters.some((filter) => stoppedBy(filter, { vector, packetSize: Infinity }) > 0);
    if (!floodsOf(scenario).every(isStopped)) return "vector";
    if (!byPackets) return undefined;
    const byVector = lifted({ packets: undefined, stops: undefined });
    return byVector && (byVector === "met" ? "vector" : "bits");
  }

  /** Nothing if its share of the time runs out first. */
  private test(problem: Problem, share: number): "met" | "unmet" | undefined {
    const { environment, maxLeak } = this;
    if (environment.secondsLeft() <= 0) return undefined;
    const end = (1 - share) * environment.secondsLeft();
    const secondsLeft = (): number => environment.secondsLeft() - end;
    const context = createContext(problem, this.model, { ...environment, secondsLeft, onPlan() {} });
    const objective = objectiveFor({ kind: "least-leak" }, context.network);
    const met = (): boolean => context.archive.plans.some(({ candidate }) => candidate.leak <= maxLeak + LEAK_SLACK);
    let unmet = false;
    const onStep = (bound: number): boolean => {
      unmet = bound * objective.unit > maxLeak + LEAK_SLACK;
      return unmet || met();
    };
    if (!met()) optimise(context, objective, { gap: 0, role: "alone", onStep });
    return unmet ? "unmet" : met() ? "met" : undefined;
  }
}
