import { isRouted } from "../../domain/arc-sets/arcs.js";
import {
  type AttackSet,
  hasCases,
  isOpen,
  listedQuotas,
  lossesOf,
  scenarioOfThreat,
  threatsOf,
  withEntryNodes,
} from "../../domain/cases.js";
import { InputError } from "../../domain/errors.js";
import { trafficOf } from "../../domain/packets.js";
import type { Placement, PlanInput, TradeoffModel } from "../../domain/plan.js";
import type { OpenThreat, Scenario } from "../../domain/scenario.js";
import { workingQuotas } from "../cases/working-filters.js";
import { assessedModel, type Defence, defenceOf, pooledQuota } from "../leak/defence.js";

export type Deployed = Pick<PlanInput, "model" | "placements" | "quotas" | "cases">;

/** What the attacker faces in the cases of one threat. */
export interface DefendedThreat {
  /** Its attacks are the threat, each from one node. */
  scenario: Scenario;
  intact: Defence;
  /** The defence after a loss, or nothing where the loss takes none of its quotas. */
  after(lost: string[]): Defence | undefined;
}

const ROUTED =
  "The attacker's model knows neither the IGP's routes nor protected links. For those, verify checks a full plan, and " +
  "headroom any filters. For what reaches the targets on any route, assess with `routing: any` and `protect: targets`.";

/** A plan's cases, which are each of `threats` with each of `losses`. */
export class DefendedCases {
  readonly model: TradeoffModel;
  /** A scenario with nothing to stop still has its one case. */
  readonly threats: (OpenThreat | AttackSet)[];
  /** The first is of nothing. */
  readonly losses: string[][];

  constructor(
    readonly scenario: Scenario,
    readonly plan: Deployed,
    wanted?: TradeoffModel,
  ) {
    this.model = assessedModel(plan, wanted);
    const refuse = (message: string): never => {
      throw new InputError([{ code: "unsupported", message }]);
    };
    if (isRouted(scenario)) refuse(ROUTED);
    if (this.model === "arc-path" && hasCases(scenario)) {
      refuse(
        "The arc-path model knows no threats or lost sites, and the scenario has them. Assess with `model: pooled`.",
      );
    }
    const threats = threatsOf(scenario);
    this.threats = threats.length > 0 ? threats : [{ attacks: [] }];
    this.losses = [[], ...lossesOf(scenario, plan.placements)];
  }

  defended(index: number): DefendedThreat {
    const { plan, model } = this;
    const threat = this.threats[index];
    const scenario = withEntryNodes(scenarioOfThreat(this.scenario, threat));
    const listed = listedQuotas(plan, threat.id);
    const dealt = (quotas = listed.intact): Defence =>
      defenceOf(scenario, { ...plan, quotas: plan.quotas || plan.cases ? quotas : undefined }, model);
    const intact = isOpen(threat) ? openDefence(scenario, plan.placements) : dealt();
    const holding = new Set(intact.quotas.map(({ node }) => node));
    const after = (lost: string[]): Defence | undefined => {
      const own = isOpen(threat) ? undefined : listed.after(lost);
      if (!own && !lost.some((node) => holding.has(node))) return undefined;
      const { quotas } = own ? dealt(own) : intact;
      return { model: intact.model, quotas: quotas.filter(({ node }) => !lost.includes(node)) };
    };
    return { scenario, intact, after };
  }
}

/** For the one attack that stands for an open threat, node-arc and pooled are the same. */
function openDefence(opened: Scenario, placements: Placement[]): Defence {
  const [attack] = opened.attacks;
  const quotas = workingQuotas(opened, placements, trafficOf(attack));
  return { model: "pooled", quotas: quotas.map((quota) => pooledQuota(quota, attack)) };
}
