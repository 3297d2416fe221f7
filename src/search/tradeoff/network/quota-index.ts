import { type Site, siteAgainst } from "../../../domain/instance.js";
import { destinationKey } from "../../../domain/packets.js";
import type { Quota } from "../../../domain/plan.js";
import { type Commodity, mostHostable, type ScaledNetwork } from "./scaled-network.js";

/** Who a quota belongs to: a commodity, or in `arc-path` one of its routes. */
export interface Owner {
  commodity: number;
  route?: number[];
  /** By node. */
  cells: Map<number, number>;
}

/** Quotas by cell. A cell beyond the end holds nothing. */
export type Quotas = number[];

/**
 * Quotas form a table of owners by nodes. Most of it stays empty, so a cell gets its number when it first comes up. An
 * index holds the quotas that share the filters in one case. The indexes of all cases share one run of numbers.
 */
export class QuotaIndex {
  /** The first owners are the commodities, in order. */
  readonly owners: Owner[];
  readonly ownCells: number[] = [];
  /** By cell: the index that it belongs to, and its owner there. */
  readonly indexOf: QuotaIndex[];
  readonly ownerOf: number[];
  readonly nodeOf: number[];
  /** By cell: a larger quota does not fit, or stops no more. */
  readonly most: number[];
  private readonly routes = new Map<string, number>();

  constructor(
    readonly network: ScaledNetwork,
    other?: QuotaIndex,
  ) {
    this.owners = network.commodities.map((_, commodity) => ({ commodity, cells: new Map() }));
    this.indexOf = other?.indexOf ?? [];
    this.ownerOf = other?.ownerOf ?? [];
    this.nodeOf = other?.nodeOf ?? [];
    this.most = other?.most ?? [];
  }

  cell(owner: number, node: number): number {
    const { commodity, cells } = this.owners[owner];
    let cell = cells.get(node);
    if (cell === undefined) {
      cell = this.nodeOf.push(node) - 1;
      this.ownerOf.push(owner);
      this.indexOf.push(this);
      this.ownCells.push(cell);
      const { hostable, commodities, entering, capacity } = this.network;
      const { rate, supplies } = commodities[commodity];
      const arriving = entering[node].reduce((sum, arc) => sum + capacity[arc], supplies.get(node) ?? 0);
      const fitting = this.network.instance.pools > 1 ? mostHostable(this.siteOf(cell)) : Infinity;
      this.most.push(Math.min(hostable[node], fitting, rate, arriving));
      cells.set(node, cell);
    }
    return cell;
  }

  commodityOf(cell: number): Commodity {
    const { network, owners } = this.indexOf[cell];
    return network.commodities[owners[this.ownerOf[cell]].commodity];
  }

  /** The cell's site, with what each filter stops of the cell's commodity. */
  siteOf(cell: number): Site {
    return siteAgainst(this.network.instance, this.nodeOf[cell], this.commodityOf(cell).usage);
  }

  /** `others` holds those of other cases, and gets these too. */
  quotasOf(quotas: Quota[], others: Quotas = []): Quotas {
    const { scenario, commodityOf, rateUnit, model } = this.network;
    const nodes = new Map(scenario.nodes.map(({ id }, node) => [id, node]));
    const attacks = new Map(scenario.attacks.map(({ id }, attack) => [id, commodityOf[attack]]));
    const destinations = new Map(scenario.attacks.map((each, at) => [destinationKey(each), commodityOf[at]]));
    const indexOf = (id: string): number => nodes.get(id) as number;
    const rates = new Map<number, number>();
    for (const { node, attack, target = "", vector, route, rate } of quotas) {
      const commodity =
        attack === undefined || (target && model === "pooled")
          ? destinations.get(destinationKey({ target, vector }))
          : attacks.get(attack);
      if (commodity === undefined) continue;
      const cell = this.cell(
        route && model === "arc-path" ? this.routeOwner(commodity, route.map(indexOf)) : commodity,
        indexOf(node),
      );
      rates.set(cell, (rates.get(cell) ?? 0) + rate / rateUnit);
    }
    while (others.length < this.nodeOf.length) others.push(0);
    for (const [cell, rate] of rates) others[cell] = rate;
    return others;
  }

  routeOwner(commodity: number, route: number[]): number {
    const key = `${commodity}:${route}`;
    const owner = this.routes.get(key) ?? this.owners.push({ commodity, route, cells: new Map() }) - 1;
    this.routes.set(key, owner);
    return owner;
  }
}

export function sumOver(cells: number[], quotas: Quotas): number {
  let sum = 0;
  for (let at = 0; at < cells.length; at++) if (cells[at] < quotas.length) sum += quotas[cells[at]];
  return sum;
}

/** The fields by which a plan's quota names this commodity. */
export function ownerNamed(
  { scenario, commodities, model }: ScaledNetwork,
  commodity: number,
): Pick<Quota, "attack" | "target" | "vector"> {
  const { id, target, vector } = scenario.attacks[commodities[commodity].attacks[0]];
  if (model !== "pooled") return { attack: id };
  return vector === undefined ? { target } : { target, vector };
}
