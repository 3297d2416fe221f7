import type { PathFlow } from "../../../domain/routing.js";
import type { Random } from "../../common/random.js";
import type { WorkMeter } from "../../common/work-meter.js";
import { type AttackerResponse, leakOf } from "../funnels/funnel.js";
import type { QuotaIndex, Quotas } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { NOISE } from "../network/units.js";
import { PARAMETERS } from "../parameters.js";
import { ArcPathHeuristic } from "./arc-path-heuristic.js";
import { type Flows, ResponseBuilder } from "./responses.js";
import { RoutingHeuristic } from "./routing-heuristic.js";

/** In rough microseconds: for each arc that a funnel is made of, and each arc of the network in an arc-path routing. */
const WORK_PER_LOAD = 12;
const WORK_PER_ARC = 1;

/** Keeps the attacker's responses that gave cuts, and generates new ones by heuristics. They hold for every goal. */
export class ResponsePool {
  /** The most recently useful last. */
  private readonly pool = new Set<AttackerResponse>();
  private readonly builder: ResponseBuilder;
  private readonly heuristic: RoutingHeuristic;
  private readonly arcPathHeuristic: ArcPathHeuristic;

  constructor(
    private readonly network: ScaledNetwork,
    private readonly quotaIndex: QuotaIndex,
    private readonly random: Random,
    private readonly meter: WorkMeter,
    /** The commodities that its responses send. The default is all. */
    readonly members = [...network.commodities.keys()],
  ) {
    this.builder = new ResponseBuilder(network, quotaIndex);
    this.heuristic = new RoutingHeuristic(network, quotaIndex, random, meter, members);
    this.arcPathHeuristic = new ArcPathHeuristic(network, quotaIndex, random);
  }

  remember(response: AttackerResponse): void {
    this.pool.delete(response);
    this.pool.add(response);
    if (this.pool.size > PARAMETERS.responses.kept)
      this.pool.delete(this.pool.values().next().value as AttackerResponse);
  }

  has(response: AttackerResponse): boolean {
    return this.pool.has(response);
  }

  /** The most recently useful first. */
  recent(count: number): AttackerResponse[] {
    return [...this.pool].slice(-count).reverse();
  }

  /** Responses from a routing that leaks more than `above`, if a quick search finds one. More `tries` search harder. */
  generate(quotas: Quotas, above: number, tries: number): AttackerResponse[] {
    const { builder, heuristic, random } = this;
    if (this.network.model === "arc-path") {
      this.meter.add(WORK_PER_ARC * (1 + tries) * this.network.tail.length);
      const response = builder.ofRoutes(this.arcPathHeuristic.run(quotas, tries));
      return leakOf(response, quotas) > above + NOISE ? [response] : [];
    }
    const aversion = random.next() < 0.5 ? 0 : PARAMETERS.responses.mostAversion * random.next();
    if (heuristic.run(quotas, tries, aversion, 1.05 * above + 1) <= above + NOISE) return [];
    return this.responsesOf(heuristic.flows(), random.next() < PARAMETERS.responses.bundling);
  }

  /** What a quick routing leaks once these nodes have lost their quotas. */
  leakWithout(lost: number[], quotas: Quotas, tries: number): number {
    const left: Quotas = [];
    for (const cell of this.quotaIndex.ownCells)
      if (quotas[cell] > 0 && !lost.includes(this.quotaIndex.nodeOf[cell])) left[cell] = quotas[cell];
    return this.heuristic.run(left, tries, 0);
  }

  /** The exact attacker's routing as responses, which are remembered. */
  learn(pathFlows: PathFlow[]): AttackerResponse[] {
    const { network, builder } = this;
    const routes = pathFlows.map(({ attack, nodes, sent }) => ({
      commodity: attack,
      nodes,
      flow: sent / network.rateUnit,
    }));
    const responses =
      network.model === "arc-path" ? [builder.ofRoutes(routes)] : this.responsesOf(builder.flowsOf(pathFlows), true);
    for (const response of responses) this.remember(response);
    return responses;
  }

  private responsesOf(flows: Flows, bundling: boolean): AttackerResponse[] {
    for (const loads of flows.values()) this.meter.add(WORK_PER_LOAD * loads.size);
    const bundled = bundling ? this.builder.bundled(flows) : undefined;
    return [this.builder.ofFlows(flows), ...(bundled ? [bundled] : [])];
  }
}
