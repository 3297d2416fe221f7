import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("init")
    .description("write a commented scenario for a topology, to edit")
    .argument("<topology...>", "a graph file, an IS-IS or OSPF database, or NetBox's circuits; several are one network")
    .option("--out <file>", "write it here, and not to standard output")
    .option("--force", "replace that file if it exists")
    .option("--json", "print the scenario's text and the warnings as JSON")
    .action(async (topology: string[], { out, force, json }: { out?: string; force?: boolean; json?: boolean }) => {
      const { deliver, note, printJson, warn } = await import("../output.js");
      const result = await (await import("../../api/init.js")).init(topology, { out, force });
      warn(result.warnings);
      if (json) printJson(result);
      else if (out === undefined) deliver(result.text, undefined);
      if (out !== undefined)
        note(`Wrote ${out}. Put in your own sites, filters and attacks, and run: scrubplan plan ${out}`);
    });
}
