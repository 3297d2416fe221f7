import { existsSync } from "node:fs";
import { CALLBACK, checkOptions, type Rule, refuse, TEXT } from "../api/arguments/options.js";
import { checkExisting } from "../api/arguments/plan.js";
import { checkScenario } from "../api/arguments/scenario.js";
import { planJob } from "../api/plan-options.js";
import type { BatchInput, BatchOptions } from "./types.js";

const isListOf = (list: unknown, holds: (item: unknown) => boolean): boolean =>
  Array.isArray(list) && list.length > 0 && Array.from(list).every(holds);
const isPositive = (value: unknown): boolean => typeof value === "number" && value > 0 && value < Infinity;

/** The options that `plan` does not have, or that differ from its own. */
const RULES: { [Key in keyof BatchOptions]?: Rule } = {
  eachTarget: {
    holds: (value) => typeof value === "boolean" || isListOf(value, TEXT.holds),
    remedy: "Give true, or a list of one or more node ids or labels.",
  },
  scale: {
    name: "The scale",
    holds: (value) => isListOf(value, isPositive),
    remedy: "Give a list of numbers above 0, such as [1, 2, 5].",
  },
  timeLimit: { name: "The time limit", holds: isPositive, remedy: "Give a number of seconds above 0." },
  queue: { holds: TEXT.holds, remedy: "Give a redis:// URL as text." },
  onNotice: CALLBACK,
};

/** Refuses at once what would otherwise be the same fault in every row. */
export function checkBatchOptions(options: BatchOptions): void {
  if (typeof options?.out !== "string" || options.out === "") refuse(["Give the folder for the plans as `out`."]);
  checkOptions(options, RULES);
  const { existing } = options;
  if (typeof existing !== "string") checkExisting(existing);
  else if (!existsSync(existing)) refuse([`${existing}: there is no such file. Give \`existing\` the path of a plan.`]);
  // A scenario that lacks nothing which an option may need.
  const [nodes, links] = [
    ["a", "b"].map((id) => ({ id, resources: {} })),
    [{ from: "a", to: "b", bandwidth: 1, metric: 1 }],
  ];
  planJob(
    { directed: false, nodes, links, filters: [], attacks: [] },
    { ...options, existing: undefined, onProgress: options.onProgress as () => void },
  );
}

/** Refuses a scenario that is given as data and is not well formed. A file is checked when its turn comes. */
export function checkInputs(inputs: BatchInput[]): BatchInput[] {
  const isInput = (input: unknown): boolean => typeof input === "string" || TEXT.holds(Object(input).name);
  if (!isListOf(inputs, isInput)) refuse(["Give a list of one or more inputs, each a path or { name, scenario }."]);
  return inputs.map((input, index) =>
    typeof input === "string"
      ? input
      : { name: input.name, scenario: checkScenario(input.scenario, `inputs[${index}].scenario`) },
  );
}
