import type { Command } from "commander";
import { addFlowFlags, type FlowFlags } from "../flow-flags.js";

interface Flags extends FlowFlags {
  scenario: string;
  out?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("attacks")
    .description("find the attacks in a flow export of nfdump, goflow2 or pmacct")
    .argument("<flows>", "a CSV or JSON export, which may be gzipped; - reads standard input")
    .requiredOption("--scenario <file>", "the scenario whose nodes list exporters and prefixes");
  addFlowFlags(command)
    .option("--out <file>", "write an attacks file: JSON or CSV by its extension, or else YAML")
    .option("--json", "print JSON in place of YAML")
    .action(run);
}

async function run(flows: string, { scenario: path, out, json, ...options }: Flags): Promise<void> {
  const { formatNumber, plural } = await import("../../domain/text/format.js");
  const { readAttacks } = await import("../../read/flows/attacks.js");
  const { readScenario } = await import("../../read/scenario.js");
  const { checkWritable } = await import("../../write/atomic-file.js");
  const { attacksCsv, attacksYaml } = await import("../../write/export/attacks-file.js");
  const { jsonText } = await import("../../write/terminal-text.js");
  const { deliver, note, printJson, warn } = await import("../output.js");

  if (out !== undefined) checkWritable(out);
  const scenario = await readScenario(path, { skipAttacks: true, skipThreats: true });
  warn(scenario.warnings);
  if (flows === "-" && process.stdin.isTTY) note("Reading flow records from the terminal. End them with Ctrl-D.");
  const { warnings, ...found } = await readAttacks(flows, scenario, options);
  warn(warnings);

  const { attacks, records, seconds } = found;
  if (out !== undefined) {
    const table = /\.csv$/i.test(out) ? attacksCsv(attacks) : attacksYaml(attacks);
    deliver(/\.json$/i.test(out) ? jsonText(found) : table, out);
  }
  if (json) printJson(found);
  else if (out === undefined) deliver(attacksYaml(attacks), undefined);
  const measure = `${options.window === undefined ? "peaks" : "means"} over ${formatNumber(seconds)} s`;
  const units = attacks.some(({ packets }) => packets) ? "Mbps and packets a second" : "Mbps";
  const rates = attacks.length > 0 ? ` Rates are ${measure}, in ${units}.` : "";
  note(`${plural(attacks.length, "attack")} in ${plural(records, "record")}.${rates}${out ? ` Saved to ${out}.` : ""}`);
}
