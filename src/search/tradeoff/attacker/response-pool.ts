import type { Strand } from "../../../domain/routing.js";
import { leakOf, type Reply } from "../cuts/funnel.js";
import type { Quotas, Slots } from "../quota-index.js";
import { type Arena, NOISE } from "../scaled-network.js";
import { RouteRaider } from "./arc-path-heuristic.js";
import { type Flows, ReplyMaker } from "./responses.js";
import { Raider } from "./routing-heuristic.js";

const KEPT_REPLIES = 1000;
const MOST_SHYNESS = 0.5;
/** How often a reply is reinforced over further routes, which makes it stronger but less simple. */
const SPLITTING = 0.3;
const BUNDLING = 0.5;

/** The search's sparring partner: it remembers replies, and makes up new ones quickly. Replies serve every goal. */
export class Adversary {
  /** The most recently useful last. */
  private readonly pool = new Set<Reply>();
  private readonly maker: ReplyMaker;
  private readonly raider: Raider;
  private readonly routeRaider: RouteRaider;

  constructor(
    private readonly arena: Arena,
    slots: Slots,
    private readonly random: () => number,
  ) {
    this.maker = new ReplyMaker(arena, slots);
    this.raider = new Raider(arena, slots, random);
    this.routeRaider = new RouteRaider(arena, slots, random);
  }

  remember(reply: Reply): void {
    this.pool.delete(reply);
    this.pool.add(reply);
    if (this.pool.size > KEPT_REPLIES) this.pool.delete(this.pool.values().next().value as Reply);
  }

  /** The most recently useful first. */
  recent(count: number): Reply[] {
    return [...this.pool].slice(-count).reverse();
  }

  /** Replies from a routing that leaks more than `above`, if a quick search finds one. More `tries` search harder. */
  raid(quotas: Quotas, above: number, tries: number): Reply[] {
    const { maker, raider, random } = this;
    if (this.arena.model === "arc-path") {
      const reply = maker.ofRoutes(this.routeRaider.raid(quotas, tries));
      return leakOf(reply, quotas) > above + NOISE ? [reply] : [];
    }
    if (raider.raid(quotas, tries, random() < 0.5 ? 0 : MOST_SHYNESS * random(), 1.05 * above + 1) <= above + NOISE)
      return [];
    return this.repliesOf(raider.reinforce(raider.flows(), quotas, random() < SPLITTING), random() < BUNDLING);
  }

  /** The exact attacker's routing as replies, which are remembered. */
  learn(strands: Strand[], quotas: Quotas): Reply[] {
    const { arena, maker } = this;
    const routes = strands.map(({ attack, nodes, sent }) => ({ stream: attack, nodes, flow: sent / arena.rateUnit }));
    const replies =
      arena.model === "arc-path"
        ? [maker.ofRoutes(routes)]
        : this.repliesOf(this.raider.reinforce(maker.flowsOf(strands), quotas, false), true);
    for (const reply of replies) this.remember(reply);
    return replies;
  }

  private repliesOf(flows: Flows, bundling: boolean): Reply[] {
    const bundled = bundling ? this.maker.bundled(flows) : undefined;
    return [this.maker.ofFlows(flows), ...(bundled ? [bundled] : [])];
  }
}
