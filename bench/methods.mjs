// Sets auto beside the other methods and native solvers. Topologies get ten draws by the paper's recipe, and its Table 1.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generate } from "../dist/index.js";
import { available, measure } from "./contenders.mjs";
import { inputsIn } from "./folder.mjs";
import { meshTopology, writeScenario } from "./networks.mjs";
import { geometricMean, mean, percent, printTable, time, whole } from "./tables.mjs";

const PAPER_SIZES = [33, 73, 120, 197];

export async function run({ folder, only, quick, timeLimit, contenders: wanted }) {
  const scratch = mkdtempSync(join(tmpdir(), "scrubplan-bench-"));
  try {
    const contenders = available(wanted);
    const groups = await groupsOf(folder ? await inputsIn(folder, only) : madeUpInputs(), quick ? 2 : 10, scratch);
    for (const group of groups) {
      for (const contender of contenders) {
        group.runs[contender] = [];
        for (const file of group.files)
          group.runs[contender].push(await measure(contender, file, { timeLimit, scratch }));
      }
    }
    printComparison(groups, contenders);
    printSolveTimes(groups, contenders, timeLimit);
    printTableOne(groups.filter(({ drawn }) => drawn));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function madeUpInputs() {
  return PAPER_SIZES.map((size) => ({ name: `mesh-${size}`, scenario: meshTopology(size) }));
}

/** Scenarios whose names differ only in a closing number are one group. */
async function groupsOf(inputs, draws, scratch) {
  const groups = new Map();
  for (const { name: full, file, scenario } of inputs) {
    const drawn = scenario.filters.length === 0;
    const name = drawn ? full : full.replace(/-\d+$/, "");
    const group = groups.get(name) ?? { name, drawn, files: [], runs: {} };
    groups.set(name, group);
    if (!drawn) group.files.push(file);
    for (let seed = 1; drawn && seed <= draws; seed++) {
      group.files.push(
        writeScenario(join(scratch, `${name}-${seed}.json`), (await generate(scenario, { seed })).scenario),
      );
    }
  }
  return [...groups.values()];
}

function printComparison(groups, contenders) {
  const rows = groups.flatMap(({ name, runs }) =>
    contenders.map((contender) => {
      const all = runs[contender];
      const [planned, proved] = [all.filter(({ cost }) => cost !== undefined), all.filter((each) => each.proved)];
      return [
        ...[name, contender, `${planned.length}/${all.length}`, time(mean(planned.map(({ first }) => first)))],
        ...[`${proved.length}/${all.length}`, time(mean(proved.map(({ seconds }) => seconds)))],
        whole(planned.length === all.length ? mean(all.map(({ cost }) => cost)) : undefined),
        percent(Math.max(...planned.map(({ gap }) => gap))),
        whole(Math.max(...all.map(({ megabytes = -Infinity }) => megabytes))),
      ];
    }),
  );
  printTable(
    ["network", "method", "plans", "first plan", "proved", "proof", "mean cost", "worst gap", "peak MiB"],
    rows,
  );
}

function printSolveTimes(groups, contenders, timeLimit) {
  const rows = contenders.map((contender) => {
    const all = groups.flatMap(({ runs }) => runs[contender]);
    const whole = all.map(({ proved, seconds }) => (proved ? seconds : timeLimit));
    const solving = all.map(({ proved, stats, seconds }) =>
      proved ? (stats?.solveSeconds ?? stats?.seconds ?? seconds) : timeLimit,
    );
    const times = [geometricMean(solving), geometricMean(whole), Math.min(...whole), Math.max(...whole)];
    const total = whole.reduce((sum, seconds) => sum + seconds, 0);
    return [contender, `${all.filter(({ proved }) => proved).length}/${all.length}`, ...[...times, total].map(time)];
  });
  console.log(`Over all scenarios, with ${timeLimit} s for each that was not proved:\n`);
  printTable(
    ["method", "proved", "solving, geometric mean", "process, geometric mean", "quickest", "slowest", "total"],
    rows,
  );
}

function printTableOne(groups) {
  if (!groups[0]?.runs.explicit || !groups[0].runs.lazy) return;
  const columns = (all) => {
    const begun = all.filter(({ stats }) => stats?.routeConstraints !== undefined);
    const average = (field) => mean(begun.map(({ stats }) => stats[field]));
    const unproved = all.filter(({ proved }) => !proved).length;
    const seconds = time(mean(begun.map(({ stats }) => stats.solveSeconds ?? stats.seconds)));
    return [
      whole(average("routeConstraints")),
      whole(average("branchNodes")),
      unproved ? `${seconds} (${unproved} unproved)` : seconds,
    ];
  };
  const cost = (runs) => whole(mean((runs.auto ?? runs.lazy).map((each) => each.cost)));
  console.log("The paper's Table 1:\n");
  printTable(
    ["topology", "cost", "EXP #FC", "EXP #nodes", "EXP time", "LCG #FC", "LCG #nodes", "LCG time"],
    groups.map(({ name, runs }) => [name, cost(runs), ...columns(runs.explicit), ...columns(runs.lazy)]),
  );
}
