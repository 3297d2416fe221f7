import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { InputError, inspect } from "../dist/index.js";

/** The scenarios and topologies whose file names match, one for each name. */
export async function inputsIn(folder, only) {
  const inputs = new Map();
  for (const entry of readdirSync(folder)
    .filter((name) => only.test(name))
    .sort()) {
    const [{ name }, file] = [parse(entry), join(folder, entry)];
    try {
      if (!inputs.has(name)) inputs.set(name, { name, file, scenario: await inspect(file) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`${entry} is skipped: it is no scenario or topology.`);
    }
  }
  return [...inputs.values()];
}
