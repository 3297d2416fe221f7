import { type Command, Option } from "commander";
import { DEFAULT_MAX_ROUTES } from "../domain/defaults.js";
import { METHODS, type Method, MODELS, type Model } from "../domain/plan.js";
import { amount, count, gap, rate, seedOption, timeLimitOption } from "./option-values.js";

export { goalOf } from "../api/arguments/options.js";

/** The flags that `plan` and `batch` share. */
export interface PlanFlags {
  model: Model;
  method: Method;
  timeLimit: number;
  gap: number;
  threads?: number;
  maxRoutes?: number;
  seed?: number;
  existing?: string;
  penalty?: number;
  budget?: number;
  maxLeak?: number;
  leastLeak?: boolean;
}

export function addPlanFlags(command: Command): Command {
  const goal = (flags: string, description: string): Option => {
    const option = new Option(flags, description);
    return option.conflicts(
      ["penalty", "budget", "maxLeak", "leastLeak"].filter((name) => name !== option.attributeName()),
    );
  };
  return command
    .addOption(new Option("--model <model>", "what the attacker is limited by").choices(MODELS).default("full"))
    .addOption(new Option("--method <method>", "how the full model is solved").choices(METHODS).default("auto"))
    .addOption(timeLimitOption("wall time, after which the best plan so far is given"))
    .option("--gap <gap>", "stop once the plan is proved this close to the best, such as 1%", gap, 0)
    .option("--threads <count>", "how many cores to use", count)
    .option(
      "--max-routes <count>",
      `the most routes that --method explicit may list (default: ${DEFAULT_MAX_ROUTES})`,
      count,
    )
    .addOption(seedOption())
    .option("--existing <plan>", "filters that already run: they stay and cost nothing more")
    .addOption(goal("--penalty <cost>", "minimise cost plus this much for each Mbps that leaks").argParser(amount))
    .addOption(goal("--budget <cost>", "minimise the leak for at most this cost").argParser(amount))
    .addOption(goal("--max-leak <rate>", "minimise the cost for at most this leak").argParser(rate))
    .addOption(goal("--least-leak", "minimise the leak, whatever the cost"));
}
