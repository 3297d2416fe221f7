import type { Command } from "commander";
import { addFlowFlags } from "../flow-flags.js";
import type { PlanCommandFlags } from "../plan-action.js";
import { addPlanFlags } from "../plan-flags.js";
import { addScopeFlags } from "../scope-flags.js";

export function register(program: Command): void {
  const command = program
    .command("plan")
    .description("find the cheapest filters that stop the attacks, or the best trade of cost against leak")
    .argument("<scenario>", "a YAML or JSON scenario");
  addScopeFlags(addPlanFlags(command)).option(
    "--flows <file>",
    "take the attacks from a flow export; - reads standard input",
  );
  addFlowFlags(command)
    .option("--strict", "fail if any of the flow export's traffic is in no attack")
    .option("--start <plan>", "an earlier plan for the search to begin near; it binds nothing")
    .option("--out <file>", "save the plan as JSON")
    .option("--report <file>", "save the plan as an HTML page")
    .option("--json", "print the plan as JSON")
    .action(async (file: string, flags: PlanCommandFlags) => {
      await (await import("../plan-action.js")).planAction(file, flags);
    });
}
