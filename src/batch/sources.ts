import { readdirSync, statSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { InputError } from "../domain/errors.js";
import type { Scenario } from "../domain/scenario.js";
import { readScenario } from "../read/scenario.js";
import { nameKey } from "./names.js";
import type { BatchInput } from "./types.js";

/** A scenario that is not read until its turn, so that a batch of any length fits in memory. */
export interface ScenarioSource {
  name: string;
  file?: string;
  read(): Promise<Scenario>;
}

const SCENARIO_ENDING = /\.(ya?ml|json)$/i;
const inNaturalOrder = new Intl.Collator("en", { numeric: true }).compare;

export function listSources(inputs: BatchInput[]): ScenarioSource[] {
  const seen = new Set<string>();
  const sources = inputs.flatMap((input): ScenarioSource[] => {
    if (typeof input !== "string") return [{ name: input.name, read: async () => input.scenario }];
    return filesAt(input)
      .filter((file) => !seen.has(resolve(file)) && seen.add(resolve(file)))
      .map((file) => ({ name: stemOf(file), file, read: () => readScenario(file) }));
  });
  tellApart(sources);
  return sources;
}

function filesAt(path: string): string[] {
  if (/^rediss?:/i.test(path)) throw new InputError("A Redis URL was given as a scenario. Give it as `queue`.");
  if (!isFolder(path)) return [path];
  const files = namesIn(path)
    .filter((name) => SCENARIO_ENDING.test(name) && !/^\.|\.plan\.json$/i.test(name))
    .sort(inNaturalOrder)
    .map((name) => join(path, name))
    .filter((file) => !isFolder(file));
  if (files.length > 0) return files;
  const message = "holds no .yaml, .yml or .json scenario. Folders inside it are not searched: name them as well.";
  throw new InputError([{ file: path, message }]);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError([{ file: folder, message: `cannot be listed (${code}). Check its permissions.` }]);
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a scenario will say what is wrong.
    return false;
  }
}

function stemOf(file: string): string {
  return basename(file).replace(SCENARIO_ENDING, "");
}

/** Files of one name get as much of their paths as tells them apart, whatever order they were given in. */
function tellApart(sources: ScenarioSource[]): void {
  const namesakes = new Map<string, { source: ScenarioSource; parts: string[] }[]>();
  for (const source of sources) {
    if (source.file === undefined) continue;
    const group = namesakes.get(nameKey(source.name)) ?? [];
    group.push({ source, parts: resolve(source.file).split(sep).filter(Boolean) });
    namesakes.set(nameKey(source.name), group);
  }
  for (const group of namesakes.values()) {
    if (group.length === 1) continue;
    const folders = group.map(({ parts }) => parts.slice(0, -1));
    const folderCount = new Set(folders.map((folder) => folder.join(sep))).size;
    const lastOf = (folder: string[], count: number): string[] => folder.slice(Math.max(0, folder.length - count));
    let depth = 0;
    while (new Set(folders.map((folder) => lastOf(folder, depth).join(sep))).size < folderCount) depth++;
    const keepEnding = folderCount < group.length;
    group.forEach(({ source, parts }, index) => {
      source.name = [...lastOf(folders[index], depth), keepEnding ? parts.at(-1) : source.name].join("-");
    });
  }
}
