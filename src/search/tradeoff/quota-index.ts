import type { Quota } from "../../domain/plan.js";
import type { Arena } from "./scaled-network.js";

/** Who a quota belongs to: a stream, or in `arc-path` one of its routes. */
export interface Owner {
  stream: number;
  route?: number[];
  /** By node. */
  slots: Map<number, number>;
}

/** Quotas by slot. A slot beyond the end holds nothing. */
export type Quotas = number[];

/** Numbers the pairs of an owner and a node as they come up, since most pairs never matter. */
export class Slots {
  /** The first owners are the streams, in order. */
  readonly owners: Owner[];
  readonly ownerOf: number[] = [];
  readonly nodeOf: number[] = [];
  /** By slot: a larger quota does not fit, or stops no more. */
  readonly most: number[] = [];
  private readonly routes = new Map<string, number>();

  constructor(private readonly arena: Arena) {
    this.owners = arena.streams.map((_, stream) => ({ stream, slots: new Map() }));
  }

  slot(owner: number, node: number): number {
    const { stream, slots } = this.owners[owner];
    let slot = slots.get(node);
    if (slot === undefined) {
      slot = this.nodeOf.push(node) - 1;
      this.ownerOf.push(owner);
      this.most.push(Math.min(this.arena.hostable[node], this.arena.streams[stream].rate));
      slots.set(node, slot);
    }
    return slot;
  }

  quotasOf(quotas: Quota[]): Quotas {
    const { instance, streamOf, streams, rateUnit, model } = this.arena;
    const nodes = new Map(instance.scenario.nodes.map(({ id }, node) => [id, node]));
    const attacks = new Map(instance.scenario.attacks.map(({ id }, attack) => [id, streamOf[attack]]));
    const targets = new Map(streams.map(({ target }, stream) => [instance.scenario.nodes[target].id, stream]));
    const indexOf = (id: string): number => nodes.get(id) as number;
    const rates = new Map<number, number>();
    for (const { node, attack, target = "", route, rate } of quotas) {
      const stream = attack === undefined || (target && model === "pooled") ? targets.get(target) : attacks.get(attack);
      if (stream === undefined) continue;
      const slot = this.slot(
        route && model === "arc-path" ? this.routeOwner(stream, route.map(indexOf)) : stream,
        indexOf(node),
      );
      rates.set(slot, (rates.get(slot) ?? 0) + rate / rateUnit);
    }
    return this.nodeOf.map((_, slot) => rates.get(slot) ?? 0);
  }

  routeOwner(stream: number, route: number[]): number {
    const key = `${stream}:${route}`;
    const owner = this.routes.get(key) ?? this.owners.push({ stream, route, slots: new Map() }) - 1;
    this.routes.set(key, owner);
    return owner;
  }
}

export function sumOver(slots: number[], quotas: Quotas): number {
  let sum = 0;
  for (let at = 0; at < slots.length; at++) if (slots[at] < quotas.length) sum += quotas[slots[at]];
  return sum;
}
