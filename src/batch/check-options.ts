import { existsSync } from "node:fs";
import { planJob } from "../api/plan-options.js";
import { InputError } from "../domain/errors.js";
import type { BatchInput, BatchOptions } from "./types.js";

/** Refuses at once what would otherwise be the same fault in every row. */
export function checkBatchOptions(inputs: BatchInput[], options: BatchOptions): void {
  const { out, eachTarget = false, scale = [1], timeLimit = 1, existing } = options ?? {};
  const isListOf = <Item>(list: Item[], holds: (item: Item) => boolean): boolean =>
    Array.isArray(list) && list.length > 0 && list.every(holds);
  const isInput = (input: BatchInput): boolean =>
    typeof input === "string" || (typeof input?.name === "string" && Array.isArray(input.scenario?.nodes));
  const needs: [boolean, string][] = [
    [isListOf(inputs, isInput), "Give a list of one or more inputs, each a path or { name, scenario }."],
    [typeof out === "string" && out !== "", "Give the folder for the plans as `out`."],
    [
      typeof eachTarget === "boolean" || isListOf(eachTarget, (node) => typeof node === "string"),
      "Give eachTarget as true, or as a list of one or more node ids or labels.",
    ],
    [
      isListOf(scale, (factor) => Number.isFinite(factor) && factor > 0),
      `The scale is ${scale}. Give a list of numbers above 0, such as [1, 2, 5].`,
    ],
    [Number.isFinite(timeLimit) && timeLimit > 0, `The time limit is ${timeLimit}. Give a number of seconds above 0.`],
    [
      typeof existing !== "string" || existsSync(existing),
      `${existing}: there is no such file. Give --existing the path of a plan.`,
    ],
  ];
  const faults = needs.filter(([holds]) => !holds).map(([, message]) => ({ message }));
  if (faults.length > 0) throw new InputError(faults);
  const { model, method, goal, gap, threads, maxRoutes } = options;
  const nothing = { directed: false, nodes: [], links: [], filters: [], attacks: [] };
  planJob(nothing, { model, method, goal, gap, threads, maxRoutes });
}
