import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("inspect")
    .description("show what is read from a scenario or a topology")
    .argument("<file>", "a scenario, a graph file, an IS-IS or OSPF database, or NetBox's circuits")
    .option("--all", "list every node, link and attack, however many there are")
    .option("--json", "print everything as JSON, with rates in Mbps")
    .action(async (file: string, options: { all?: boolean; json?: boolean }) => {
      const { print, printJson, warn } = await import("../output.js");
      const scenario = await (await import("../../api/inspect.js")).inspect(file);
      const { routeDoubts } = await import("../../read/links/route-keys.js");
      warn([...(scenario.warnings ?? []), ...routeDoubts(scenario)]);
      if (options.json) printJson(scenario);
      else print((await import("../../write/summaries/scenario-summary.js")).scenarioSummary(scenario, options.all));
    });
}
