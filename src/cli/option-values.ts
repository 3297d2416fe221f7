// Parsers for option values. Commander adds the option's name and the value to what they throw.

import { InvalidArgumentError, Option } from "commander";
import { DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import { parseRate } from "../domain/text/rates.js";

function decimal(text: string): number {
  return /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : Number.NaN;
}

export function seconds(text: string): number {
  const value = decimal(text.replace(/\s*s$/, ""));
  if (value > 0 && value < Infinity) return value;
  throw new InvalidArgumentError("Give a number of seconds above 0, such as 10.");
}

export function amount(text: string): number {
  const value = decimal(text);
  if (value < Infinity) return value;
  throw new InvalidArgumentError("Give a number that is 0 or more, without separators, such as 2500 or 0.5.");
}

export function count(text: string): number {
  const value = decimal(text);
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new InvalidArgumentError("Give a whole number that is 1 or more.");
}

export function rate(text: string): number {
  const parsed = parseRate(text);
  if ("fault" in parsed) throw new InvalidArgumentError(parsed.fault);
  return parsed.value;
}

export function gap(text: string): number {
  const value = text.endsWith("%") ? decimal(text.slice(0, -1)) / 100 : decimal(text);
  if (value < 1) return value;
  throw new InvalidArgumentError("Give a fraction below 1 or a percentage, such as 0.01 or 1%.");
}

export function timeLimitOption(description: string): Option {
  return new Option("--time-limit <seconds>", description).argParser(seconds).default(DEFAULT_TIME_LIMIT);
}

export function seedOption(): Option {
  return new Option("--seed <N>", "for the search's random choices (default: 0)").argParser(amount);
}
