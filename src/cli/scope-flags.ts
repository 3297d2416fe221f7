import { type Command, InvalidArgumentError, Option } from "commander";
import type { ScopeOptions } from "../api/plan-options.js";
import { PROTECTIONS, ROUTINGS } from "../domain/scenario.js";
import { amount } from "./option-values.js";

/** The flags that overrule what the scenario asks of a plan. They are also options of the library's functions. */
export type ScopeFlags = ScopeOptions;

export function addScopeFlags(command: Command): Command {
  const overruling = (flags: string, description: string): Option =>
    new Option(flags, `${description} (default: as the scenario says)`);
  return command
    .option("--no-threats", "take the scenario's own attacks alone, and leave its threats aside")
    .addOption(overruling("--survive <0|1>", "whether to survive the loss of any one site").argParser(losses))
    .addOption(overruling("--routing <routes>", "cover any route, or only the IGP's shortest paths").choices(ROUTINGS))
    .addOption(
      overruling("--failures <0|1>", "for igp: whether any one link or router may be down").argParser(failures),
    )
    .addOption(overruling("--protect <what>", "the targets alone, or the links too").choices(PROTECTIONS))
    .addOption(
      overruling("--link-penalty <cost>", "let links overflow, at this price for each Mbps").argParser(amount),
    );
}

const zeroOrOne =
  (advice: string) =>
  (text: string): 0 | 1 => {
    if (text === "0" || text === "1") return text === "1" ? 1 : 0;
    throw new InvalidArgumentError(`Give 0 or 1. ${advice}`);
  };

const losses = zeroOrOne("Sites that can be lost together take the same riskGroup.");
const failures = zeroOrOne("To cover any number of failures, give --routing any.");

export function attacksOption(): Option {
  const description = "for a plan that carries attacks, whose to judge it on (default: plan)";
  return new Option("--attacks <whose>", description).choices(["plan", "scenario"]);
}
