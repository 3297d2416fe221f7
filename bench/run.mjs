// Usage: npm run bench -- [FOLDER] [--parts a,b] [--only REGEX] [--time-limit S] [--plot FILE] [--quick]
import { cpus } from "node:os";
import { parseArgs } from "node:util";

const PARTS = ["methods", "growth", "tradeoff", "operator", "threats", "links", "flows", "routers", "batch", "service"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    parts: { type: "string" },
    only: { type: "string", default: "" },
    contenders: { type: "string", default: "auto,explicit,lazy,compact,cbc,highs,scip" },
    "time-limit": { type: "string", default: "10" },
    plot: { type: "string" },
    quick: { type: "boolean", default: false },
  },
});
const [folder] = positionals;
const parts = values.parts?.split(",") ?? (folder ? ["methods"] : PARTS);
const timeLimit = Number(values["time-limit"]);
if (parts.some((part) => !PARTS.includes(part)) || !(timeLimit > 0)) {
  console.error(`Choose --parts from ${PARTS.join(", ")}, and give --time-limit in seconds.`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model.trim()}, Node ${process.version}`);
for (const part of parts) {
  console.log(`\n## ${part}\n`);
  const { run } = await import(`./${part}.mjs`);
  const { only, contenders, plot, quick } = values;
  await run({ folder, quick, timeLimit, plot, only: new RegExp(only, "i"), contenders: contenders.split(",") });
}
