import FlatQueue from "flatqueue";
import { FINEST_TOLERANCE, NEAR_ZERO } from "../../../domain/tolerances.js";
import type { Random } from "../../common/random.js";
import type { WorkMeter } from "../../common/work-meter.js";
import type { QuotaIndex, Quotas } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { NOISE } from "../network/units.js";
import { PARAMETERS } from "../parameters.js";
import type { Flows } from "./responses.js";

/** Both only break ties: against room for filters on a route, and for width among equally filtered routes. */
const SITE_PENALTY = 1e-4;
const WIDTH_BONUS = 1e-3;

/** One commodity's routing. */
interface CommodityRouting {
  loads: Map<number, number>;
  /** By vertex: what the filters have taken. */
  paid: Map<number, number>;
  unsent: Map<number, number>;
  leak: number;
}

/** In rough microseconds, for each search. */
const WORK_PER_VERTEX = 0.15;
const START = -1;

/** A quick attacker for node-arc and pooled. It proves nothing: its routings only feed the search. */
export class RoutingHeuristic {
  private readonly free: Float64Array;
  private readonly own: Float64Array;
  private readonly toll: Float64Array;
  private readonly amount: Float64Array;
  private readonly pathPenalty: Float64Array;
  private readonly score: Float64Array;
  private readonly sitePenalty: Float64Array;
  /** Twice the arc by which a vertex was reached, plus 1 if against its direction. */
  private readonly via: Int32Array;
  private readonly settled: Uint8Array;
  private readonly queue = new FlatQueue<number>();
  private quotas: Quotas = [];
  /** The penalty on a route for each unit of quota on it, even where it has traffic to spare. */
  private quotaAversion = 0;
  private runs: (CommodityRouting | undefined)[] = [];

  constructor(
    private readonly network: ScaledNetwork,
    private readonly quotaIndex: QuotaIndex,
    private readonly random: Random,
    private readonly meter: WorkMeter,
    /** The commodities that it sends. */
    private readonly members = [...network.commodities.keys()],
  ) {
    const vertices = network.leaving.length;
    this.free = new Float64Array(network.capacity.length);
    this.own = new Float64Array(network.capacity.length);
    this.toll = new Float64Array(vertices);
    this.amount = new Float64Array(vertices);
    this.pathPenalty = new Float64Array(vertices);
    this.score = new Float64Array(vertices);
    this.sitePenalty = new Float64Array(vertices);
    this.via = new Int32Array(vertices);
    this.settled = new Uint8Array(vertices);
  }

  /** Routes the commodities in a random order, then tears up and reroutes a few at a time, up to `tries` times. */
  run(quotas: Quotas, tries: number, quotaAversion: number, enough = Infinity): number {
    const { capacity, hostable } = this.network;
    this.quotas = quotas;
    this.quotaAversion = quotaAversion;
    this.free.set(capacity);
    // Among equal routes, prefer those with little room for filters: the defender has fewer ways to stop them.
    for (let vertex = 0; vertex < hostable.length; vertex++) {
      this.sitePenalty[vertex] = SITE_PENALTY * (0.5 + this.random.next()) * (1 + Math.min(hostable[vertex], 600));
    }
    this.runs = [];
    for (const commodity of this.random.shuffled([...this.members]))
      this.runs[commodity] = this.route(commodity, -1, false);
    const leak = (): number => this.runs.reduce((sum, run) => sum + (run?.leak ?? 0), 0);
    for (let attempt = 0; attempt < tries && (attempt < PARAMETERS.reroutings.quick || leak() <= enough); attempt++)
      this.reroute();
    return leak();
  }

  /** The last run's routing. */
  flows(): Flows {
    return new Map(this.runs.flatMap((run, commodity) => (run ? [[commodity, run.loads] as const] : [])));
  }

  private reroute(): void {
    const torn = this.random.shuffled([...this.members]).slice(0, 1 + Math.floor(3 * this.random.next()));
    const before = torn.map((commodity) => this.runs[commodity]);
    for (const run of before) this.occupy(run, -1);
    const { head } = this.network;
    const [first] = before;
    const passed =
      this.random.next() < 0.5
        ? [...(first?.paid.keys() ?? [])]
        : [...(first?.loads.keys() ?? [])].map((arc) => head[arc]);
    const avoided = this.random.next() < 0.7 ? (passed[Math.floor(this.random.next() * passed.length)] ?? -1) : -1;
    const after = torn.map((commodity, at) => this.route(commodity, at === 0 ? avoided : -1, this.random.next() < 0.3));
    const gain = torn.reduce((sum, _, at) => sum + (after[at]?.leak ?? 0) - (before[at]?.leak ?? 0), 0);
    // An equal routing is taken too, as it may leave room for another commodity.
    if (gain > -FINEST_TOLERANCE) {
      for (const [at, commodity] of torn.entries()) this.runs[commodity] = after[at];
      return;
    }
    for (const run of after) this.occupy(run, -1);
    for (const run of before) this.occupy(run, 1);
  }

  /** Takes the widest route again and again, or with `leastFiltered` the least filtered. */
  private route(commodity: number, avoided: number, leastFiltered: boolean): CommodityRouting | undefined {
    const { target, supplies } = this.network.commodities[commodity];
    const run: CommodityRouting = { loads: new Map(), paid: new Map(), unsent: new Map(supplies), leak: 0 };
    this.enter(commodity);
    if (avoided >= 0) this.toll[avoided] = Infinity;
    for (let paths = 0; paths < PARAMETERS.responses.mostPaths + 3 * supplies.size; paths++) {
      // Where no one route gets anything through, several may, once the first has used up the filters.
      if (!(!leastFiltered && this.search(run, target, false)) && !this.search(run, target, true)) break;
      this.push(run, target);
    }
    if (avoided >= 0) this.toll[avoided] = 0;
    this.leave(commodity, run);
    if (run.leak > NOISE) return run;
    this.occupy(run, -1);
    return undefined;
  }

  /** Labels vertices with the most that one path brings past their filters. Returns whether it reached `target`. */
  private search(run: CommodityRouting, target: number, leastFiltered: boolean): boolean {
    const { amount, pathPenalty, score, via, settled, queue, free, own, toll, sitePenalty } = this;
    const { leaving, entering, head, tail } = this.network;
    amount.fill(0);
    score.fill(-Infinity);
    settled.fill(0);
    queue.clear();
    this.meter.add(WORK_PER_VERTEX * amount.length);
    const reach = (vertex: number, arriving: number, penaltySoFar: number, step: number): void => {
      if (settled[vertex] || arriving <= NOISE || toll[vertex] === Infinity) return;
      const left = leastFiltered ? arriving : arriving - toll[vertex];
      const total = penaltySoFar + (leastFiltered ? 1 : this.quotaAversion) * toll[vertex];
      const value = (leastFiltered ? WIDTH_BONUS * left : left) - total;
      if (left <= NOISE || value <= score[vertex]) return;
      amount[vertex] = left;
      pathPenalty[vertex] = total;
      score[vertex] = value;
      via[vertex] = step;
      queue.push(vertex, -value);
    };
    for (const [vertex, unsent] of run.unsent) reach(vertex, unsent, 0, START);
    for (let vertex = queue.pop(); vertex !== undefined; vertex = queue.pop()) {
      if (vertex === target) return true;
      if (settled[vertex]) continue;
      settled[vertex] = 1;
      for (const arc of leaving[vertex]) {
        const penalty = own[arc] > 0 ? 0 : sitePenalty[head[arc]];
        reach(head[arc], Math.min(amount[vertex], free[arc]), pathPenalty[vertex] + penalty, 2 * arc);
      }
      for (const arc of entering[vertex]) {
        if (own[arc] > 0) reach(tail[arc], Math.min(amount[vertex], own[arc]), pathPenalty[vertex], 2 * arc + 1);
      }
    }
    return false;
  }

  /** Sends along the labelled path as much as gets furthest, and no more than is needed for that. */
  private push(run: CommodityRouting, target: number): void {
    const { via, free, own, toll } = this;
    const { head, tail } = this.network;
    const [vertices, steps] = [[target], [] as number[]];
    for (let step = via[target]; step !== START; step = via[vertices[0]]) {
      steps.unshift(step);
      vertices.unshift(step & 1 ? head[step >> 1] : tail[step >> 1]);
    }
    let sent = run.unsent.get(vertices[0]) ?? 0;
    let tolls = 0;
    steps.forEach((step, hop) => {
      tolls += toll[vertices[hop]];
      sent = Math.min(sent, tolls + (step & 1 ? own : free)[step >> 1]);
    });
    run.unsent.set(vertices[0], (run.unsent.get(vertices[0]) ?? 0) - sent);
    for (let hop = 0; hop < vertices.length && sent > 0; hop++) {
      const taken = Math.min(sent, toll[vertices[hop]]);
      if (taken > 0) run.paid.set(vertices[hop], (run.paid.get(vertices[hop]) ?? 0) + taken);
      toll[vertices[hop]] -= taken;
      sent -= taken;
      if (hop === steps.length || sent <= 0) break;
      const [arc, change] = [steps[hop] >> 1, steps[hop] & 1 ? -sent : sent];
      own[arc] += change;
      free[arc] -= change;
      if (own[arc] > NEAR_ZERO) run.loads.set(arc, own[arc]);
      else {
        own[arc] = 0;
        run.loads.delete(arc);
      }
    }
    run.leak += sent;
  }

  private enter(commodity: number): void {
    for (const [node, cell] of this.quotaIndex.owners[commodity].cells) this.toll[node] = this.quotas[cell] ?? 0;
    for (const node of this.network.lost) this.toll[node] = 0;
  }

  private leave(commodity: number, run: CommodityRouting): void {
    for (const node of this.quotaIndex.owners[commodity].cells.keys()) this.toll[node] = 0;
    for (const arc of run.loads.keys()) this.own[arc] = 0;
  }

  private occupy(run: CommodityRouting | undefined, sign: number): void {
    for (const [arc, load] of run?.loads ?? []) this.free[arc] -= sign * load;
  }
}
