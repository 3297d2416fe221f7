import type { Attack } from "../../domain/scenario.js";
import { formatPackets, formatRate, listed, plural } from "../../domain/text/format.js";
import { groupBy, type PairRate } from "./rates.js";

/** In bytes. A flood has more packets than the least rate would in packets of this size. */
const FULL_PACKET = 1500;
const MOST_NAMED = 3;

interface Sifted {
  kept: PairRate[];
  dropped: PairRate[];
  /** Falling. A least rate above the nth keeps at most n attacks. */
  thresholds: number[];
}

/**
 * Leaves out less than `minRate` of each source and target: their lightest vectors, for as long as those stay below it
 * together. An attack weighs its load, so a flood of small packets stays where it would keep a filter busy.
 */
export function byMinRate(rated: PairRate[], minRate: number): Sifted {
  const real = rated.filter(({ rate }) => rate > 0);
  const thresholds = new Map<PairRate, number>();
  for (const vectors of groupBy(real, ({ source, target }) => `${source} ${target}`).values()) {
    let sum = 0;
    for (const one of vectors.sort((a, b) => a.load - b.load)) {
      sum += one.load;
      thresholds.set(one, sum);
    }
  }
  const stays = (one: PairRate): boolean => (thresholds.get(one) as number) >= minRate;
  return {
    kept: real.filter(stays),
    dropped: real.filter((one) => !stays(one)),
    thresholds: [...thresholds.values()].sort((a, b) => b - a),
  };
}

/** Names what was left out where its rate alone does not explain that: single vectors, and floods of small packets. */
export function minRateWarnings(dropped: Attack[], minRate: number): string[] {
  const notable = dropped.filter(({ vector, packets = 0 }) => vector || (packets * FULL_PACKET * 8) / 1e6 >= minRate);
  if (notable.length === 0) return [];
  const names = notable
    .sort((a, b) => (b.packets ?? 0) - (a.packets ?? 0))
    .map(({ id, rate, packets }) => {
      const figures = [
        formatRate(Number(rate.toPrecision(3))),
        ...(packets ? [formatPackets(Number(packets.toPrecision(3)))] : []),
      ];
      return `${id} (${figures.join(", ")})`;
    });
  return [
    `\`minRate\` left out ${plural(dropped.length, "attack")}, such as ${listed(names.slice(0, MOST_NAMED))}. No plan will stop that traffic.`,
  ];
}
