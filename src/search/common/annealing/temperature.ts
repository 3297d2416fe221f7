// What every annealing shares: geometric cooling, and the Metropolis rule.
import { SUM_ERROR } from "../../../domain/tolerances.js";
import type { Random } from "../random.js";

/** The first and the last temperature, as shares of the cheapest filter's price. */
export interface TemperatureRange {
  hot: number;
  cold: number;
}

/** `progress` runs from 0 to 1. */
export function temperatureAt({ hot, cold }: TemperatureRange, priceOfAFilter: number, progress: number): number {
  return priceOfAFilter * hot * (cold / hot) ** progress;
}

/** Draws how much worse a move may make the state, and still be kept. */
export function allowedRise(temperature: number, random: Random): number {
  return -temperature * Math.log(random.next() + SUM_ERROR);
}
