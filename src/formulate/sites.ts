import { type Instance, linkAt, type Site } from "../domain/instance.js";
import type { Placement } from "../domain/plan.js";
import type { LinearModel, Term, Variable } from "../solver/linear-model.js";
import type { Session } from "../solver/solver.js";

/** By node, and then by the site's offer: the filters to add. */
export type Counts = Map<number, number[]>;

export interface CountBounds {
  node: number;
  offer: number;
  lower: number;
  upper: number;
}

/** The variables x[v,n] of a model, which all its cases share. A site joins when it is first asked for. */
export class FilterCounts {
  readonly byNode = new Map<number, Variable[]>();
  private readonly replaced: { variable: Variable; lower: number; upper: number }[] = [];

  constructor(
    private readonly model: LinearModel,
    private readonly instance: Instance,
    private readonly onJoin?: (node: number, counts: Variable[]) => void,
  ) {}

  at(node: number): Variable[] {
    let counts = this.byNode.get(node);
    if (!counts) {
      counts = addCounts(this.model, this.instance, node, this.instance.demand);
      this.byNode.set(node, counts);
      this.onJoin?.(node, counts);
    }
    return counts;
  }

  /** Sites that joined after the solve have none. */
  valuesIn(values: Float64Array): Counts {
    return new Map([...this.byNode].map(([node, counts]) => [node, counts.map((count) => values[count] ?? 0)]));
  }

  /** Holds counts within `limits`, in place of any earlier ones. */
  restrict(session: Session, limits: CountBounds[]): void {
    for (const { variable, lower, upper } of this.replaced.splice(0).reverse())
      session.setBounds(variable, lower, upper);
    for (const { node, offer, lower, upper } of limits) {
      const variable = this.at(node)[offer];
      const before = this.model.variables[variable];
      this.replaced.push({ variable, lower: before.lower, upper: before.upper });
      session.setBounds(variable, Math.max(lower, before.lower), Math.min(upper, before.upper));
    }
  }
}

/**
 * Adds how many of each of a site's offers are bought, priced in the objective.
 * No more filters of a type are allowed than would stop `demand` alone, at their full capacity.
 */
export function addCounts(model: LinearModel, instance: Instance, node: number, demand: number): Variable[] {
  const site = instance.sites[node];
  const place = placeName(instance, node);
  const limits = site.offers.map(({ most, capacity }) => Math.min(most, Math.ceil(demand / capacity)));
  const counts = site.offers.map(({ filter, price, divisible }, offer) =>
    model.addVariable({
      cost: price,
      upper: limits[offer],
      integer: !divisible,
      name: divisible ? `overload_${place}` : `x_${place}_${instance.scenario.filters[filter].id}`,
    }),
  );

  // (1.1) The filters fit the site's resources: Σₙ γₙ·x[v,n] ≤ Cap[v].
  for (const resource of bindingResources(site, limits)) {
    const terms = site.offers
      .map(({ uses }, offer): Term => [counts[offer], uses[resource]])
      .filter(([, use]) => use > 0);
    model.atMost(terms, site.room[resource], `room_${place}_${instance.resources[resource]}`);
  }
  return counts;
}

/** A node's part in the names of variables and rows. */
export function placeName(instance: Instance, node: number): string {
  const [{ nodes }, link] = [instance.scenario, linkAt(instance, node)];
  return link ? `link_${nodes[link.from].id}_${nodes[link.to].id}` : nodes[node].id;
}

/** The resources that the limits on counts, and the other resources, do not already protect. */
function bindingResources({ offers, room }: Site, limits: number[]): number[] {
  if (offers.length < 2) return [];
  const share = (offer: number, resource: number): number => offers[offer].uses[resource] / room[resource];
  const implies = (a: number, b: number): boolean => offers.every((_, offer) => share(offer, a) >= share(offer, b));
  const scarce = [...room.keys()].filter(
    (resource) => offers.reduce((sum, { uses }, offer) => sum + uses[resource] * limits[offer], 0) > room[resource],
  );
  return scarce.filter((b) => !scarce.some((a) => a !== b && implies(a, b) && (a < b || !implies(b, a))));
}

/** `counts` goes with the site's offers. */
export function placementsAt(instance: Instance, node: number, counts: ArrayLike<number>): Placement[] {
  const { nodes, filters } = instance.scenario;
  return instance.sites[node].offers
    .map(({ filter }, offer) => ({ node: nodes[node].id, filter: filters[filter].id, count: counts[offer] }))
    .filter(({ count }) => count > 0);
}
