import { type AttackSet, isOpen } from "../../domain/cases.js";
import { type Traffic, trafficOf } from "../../domain/packets.js";
import { type Filter, type OpenThreat, sourcesOf } from "../../domain/scenario.js";

/** Traffic as far as the filters tell it apart, and the targets that it is aimed at. */
export interface TrafficKind {
  /** Absent where no filter has `stops`, or the traffic has no vector. What stops that stops any vector. */
  vector?: string;
  /** The smallest seen of this vector, in bytes. Absent where no filter has `packets`. */
  packetSize?: number;
  targets: string[];
}

/** Everywhere that these threats enter, and what they send. */
export function sourcesAndKinds(
  filters: Filter[],
  threats: (OpenThreat | AttackSet)[],
): { sources: string[]; kinds: TrafficKind[] } {
  const parts = threats.flatMap((threat): OpenThreat[] =>
    isOpen(threat)
      ? [threat]
      : threat.attacks.map((each) => ({ ...each, sources: sourcesOf(each), targets: [each.target] })),
  );
  const byVector = new Map<string | undefined, { smallest: number; targets: Set<string> }>();
  const vectorsMatter = filters.some(({ stops }) => stops !== undefined);
  for (const part of parts) {
    const vector = vectorsMatter ? part.vector : undefined;
    const kind = byVector.get(vector) ?? { smallest: Infinity, targets: new Set() };
    kind.smallest = Math.min(kind.smallest, trafficOf(part).packetSize);
    for (const target of part.targets) kind.targets.add(target);
    byVector.set(vector, kind);
  }
  const sizesMatter = filters.some(({ packets }) => packets !== undefined);
  return {
    sources: [...new Set(parts.flatMap(({ sources }) => sources))],
    kinds: [...byVector].map(([vector, { smallest, targets }]) => ({
      ...(vector !== undefined && { vector }),
      ...(sizesMatter && { packetSize: smallest }),
      targets: [...targets],
    })),
  };
}

export function trafficOfKind({ vector, packetSize = Infinity }: Omit<TrafficKind, "targets">): Traffic {
  return { vector, packetSize };
}
