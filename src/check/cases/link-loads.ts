// For each arc (u,v), in every case: Σₖ max(0, ψₖ − d[k,u]) ≤ bandwidth − load + overload[u,v].

import type { Overload } from "../../domain/plan.js";
import { toBits } from "../../domain/routing.js";
import { nodeNamer } from "../../domain/scenario.js";
import { formatRate } from "../../domain/text/format.js";
import { KILOBIT } from "../../domain/tolerances.js";
import { arcBetween } from "../graph/graph.js";
import type { Routes } from "../routes.js";
import { type CaseId, inCase } from "./case-name.js";

/** The most attack traffic that one direction of a link may be offered, and the case in which it may. */
export interface LinkLoad extends CaseId {
  from: string;
  to: string;
  offered: number;
  /** Infinity where unlimited. */
  bandwidth: number;
  /** Legitimate traffic. */
  load: number;
}

/** A case, and how many attacks come together in it. */
type Offerer = CaseId & { attacks: number };

/** Keeps each arc's worst case. */
export class LinkLoads {
  private readonly worst = new Map<number, Offerer & { offered: number }>();

  constructor(private readonly routes: Routes) {}

  offer(arc: number, offered: number, by: () => Offerer): void {
    if (toBits(offered) > (this.worst.get(arc)?.offered ?? 0))
      this.worst.set(arc, { ...by(), offered: toBits(offered) });
  }

  /** The arcs that are offered more than their `room`, but for the rounding of each attack's quotas. */
  above(room: (arc: number) => number): LinkLoad[] {
    const { graph, scenario } = this.routes;
    const over = [...this.worst].filter(([arc, { offered, attacks }]) => offered > room(arc) + KILOBIT * attacks);
    return over
      .sort(([a], [b]) => a - b)
      .map(([arc, { offered, threat, lost }]) => {
        const { from, to, assured: bandwidth, load } = graph.arcs[arc];
        const inWhich = { ...(threat !== undefined && { threat }), ...(lost?.length && { lost }) };
        return { from: scenario.nodes[from].id, to: scenario.nodes[to].id, offered, bandwidth, load, ...inWhich };
      });
  }

  /** Those of the links with a penalty of 0, which no search follows. */
  freeOverloads(): Overload[] {
    const { arcs } = this.routes.graph;
    return this.above((arc) => (arcs[arc].penalty === 0 ? arcs[arc].assured - arcs[arc].load : Infinity)).map(
      ({ from, to, offered, bandwidth, load }) => ({ from, to, rate: toBits(offered + load - bandwidth) }),
    );
  }

  /** The overloads must have passed `priceOverloads`. */
  faults(overloads: Overload[] = []): string[] {
    const { graph, indexOf, scenario } = this.routes;
    const room = roomOnLinks(this.routes, overloads);
    const arcOf = ({ from, to }: { from: string; to: string }): number => arcBetween(graph, indexOf(from), indexOf(to));
    const over = this.above((arc) => room[arc]);
    const name = nodeNamer(scenario);
    return over.map((link) => {
      const [{ spare }, allowed] = [graph.arcs[arcOf(link)], room[arcOf(link)]];
      const stated = allowed > spare ? `, and the plan states an overload of ${formatRate(allowed - spare)}` : "";
      const offered = `The link ${name(link.from)} → ${name(link.to)} may be offered ${formatRate(link.offered)}`;
      return inCase(link, name, `${offered}, but it has ${formatRate(spare)} to spare${stated}.`);
    });
  }
}

/** By arc: the most that it may be offered. The overloads must have passed `priceOverloads`. */
export function roomOnLinks({ graph, indexOf }: Routes, overloads: Overload[] = []): number[] {
  const room = graph.arcs.map(({ spare }) => spare);
  for (const { from, to, rate } of overloads) room[arcBetween(graph, indexOf(from), indexOf(to))] += rate;
  return room;
}

/** Σ penalty × overload. Only a link with a penalty can have an overload, once each way. At a penalty of 0 it need not be stated. */
export function priceOverloads(
  { graph, indexOf, scenario }: Routes,
  overloads: Overload[] = [],
): { faults: string[]; price: number } {
  const seen = new Set<number>();
  const faults: string[] = [];
  let price = 0;
  for (const { from, to, rate } of overloads) {
    const arc = arcBetween(graph, indexOf(from), indexOf(to));
    const refuse = (why: string): unknown => faults.push(`The plan has an overload from "${from}" to "${to}", ${why}.`);
    if (arc < 0) refuse("where the scenario has no link");
    else if (scenario.protect !== "links") refuse("but links are not protected");
    else if (graph.arcs[arc].penalty === Infinity) refuse("but that link has no penalty, so it may not overflow");
    else if (seen.has(arc)) refuse("and lists it more than once");
    else if (!(rate >= 0)) refuse(`but its rate of ${rate} is not 0 or more`);
    else price += graph.arcs[arc].penalty * rate;
    seen.add(arc);
  }
  return { faults, price };
}
