import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../domain/errors.js";
import { suggestSites } from "../read/scenario/site-pattern.js";
import { readTopology } from "../read/topology.js";
import { writeOutput } from "../write/plan-guard.js";
import { starterScenario } from "../write/starter-scenario.js";
import { checkOptions, checkPath, FLAG } from "./arguments/options.js";

export interface InitOptions {
  /** Where to write the scenario. Without it nothing is written, and the topology's path is from the current folder. */
  out?: string;
  /** Replaces `out` if it exists. */
  force?: boolean;
}

/** A commented scenario to edit, in YAML, for the topology at `path`. Several files are one network. */
export async function init(
  path: string | string[],
  options: InitOptions = {},
): Promise<{ text: string; warnings: string[] }> {
  const paths = [path].flat();
  for (const file of paths) checkPath(file);
  checkOptions(options, { force: FLAG });
  const { out, force } = options;
  const topology = await readTopology(paths);
  if (out !== undefined) checkOut(out, paths, force);
  const from = out === undefined ? "." : dirname(out);
  const text = starterScenario(
    topology,
    paths.map((file) => pathFrom(from, file)),
    suggestSites(topology),
  );
  if (out !== undefined) writeOutput(out, text);
  return { text, warnings: topology.warnings ?? [] };
}

function checkOut(out: string, topologies: string[], force: boolean | undefined): void {
  if (typeof out !== "string" || out === "")
    throw new InputError("out names no file. Give a path such as scenario.yaml.");
  const refuse = (message: string): InputError => new InputError([{ file: out, message }]);
  if (/\.json$/i.test(out)) throw refuse("would hold YAML, for its comments. Give it a name that ends in .yaml.");
  if (!existsSync(out) || !statSync(out).isFile()) return;
  if (topologies.some((file) => realpathSync(file) === realpathSync(out)))
    throw refuse("is the topology itself. Choose another path.");
  if (!force) throw refuse("already exists. Choose another path, or replace it with `force`.");
}

/** Between real folders, since ".." from a linked folder leads to the parent of its target. */
function pathFrom(folder: string, file: string): string {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  return relative(real(folder), join(real(dirname(file)), basename(file)))
    .split(sep)
    .join("/");
}
