// Runs one method, or a native solver, on one scenario file, each in a fresh process.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { NATIVE_SOLVERS } from "./native-solvers.mjs";

const COMMAND = fileURLToPath(new URL("../dist/cli.js", import.meta.url));

/** The solvers may stop at the gap that scrubplan calls optimal. */
const OPTIMAL_GAP = 1e-4;

/** Leaves out each native solver that is not installed, with a note. */
export function available(contenders) {
  return contenders.filter((name) => {
    const solver = NATIVE_SOLVERS[name];
    if (!solver || !spawnSync(name, solver.probe).error) return true;
    console.log(`${name} is skipped, as it is not installed (${solver.from}).
`);
    return false;
  });
}

/** Resolves with { seconds, megabytes, proved }, and with a plan { cost, gap } too. Times are the process's. */
export async function measure(contender, file, { timeLimit, gap = 0, scratch }) {
  if (NATIVE_SOLVERS[contender]) return measureNative(contender, file, timeLimit, gap, scratch);
  const run = await measurePlan(file, ["--method", contender, "--gap", String(gap)], timeLimit);
  return { ...run, proved: run.gap <= Math.max(gap, OPTIMAL_GAP) };
}

/** One run of `plan`. With a plan, `first` is the time to the first one. */
export async function measurePlan(file, flags, timeLimit) {
  const args = [COMMAND, "plan", file, ...flags, "--time-limit", String(timeLimit), "--json"];
  const { output, ...usage } = await watch(process.execPath, args, timeLimit + 5);
  const { cost, objective, gap, stats } = output ? JSON.parse(output) : {};
  if (cost === undefined) return { ...usage, stats };
  // All of the time outside the search is charged to the first plan, though some of it comes after.
  return { ...usage, first: usage.seconds - stats.seconds + stats.firstPlanSeconds, cost, objective, gap, stats };
}

/** Writing the model is not counted. */
async function measureNative(name, file, timeLimit, wanted, scratch) {
  const model = join(scratch, "model.mps");
  if (spawnSync(process.execPath, [COMMAND, "export", file, "--format", "mps", "--out", model]).status !== 0) {
    return { proved: false };
  }
  const { args, read } = NATIVE_SOLVERS[name];
  const flags = args(model, String(timeLimit), String(Math.max(wanted, OPTIMAL_GAP)));
  const { output, ...usage } = await watch(name, flags, timeLimit + 2);
  const { cost, bound, proved } = read((pattern) => Number(pattern.exec(output)?.[1]), output);
  // Without a plan, each prints its own infinity.
  if (!(cost < 1e19)) return { ...usage, proved: false };
  return { ...usage, proved, cost, gap: 1 - (bound || (proved ? cost : 0)) / cost };
}

/** Peak memory is the kernel's high-water mark, so it is known on Linux only. */
async function watch(command, args, killAfter) {
  const started = performance.now();
  const child = spawn(command, args, {
    stdio: ["ignore", "pipe", "ignore"],
    timeout: 1000 * killAfter,
    killSignal: "SIGKILL",
  });
  let [output, megabytes] = ["", undefined];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  const sampler = setInterval(() => {
    megabytes = highWaterMark(child.pid) ?? megabytes;
  }, 20);
  await once(child, "close");
  clearInterval(sampler);
  return { output, megabytes, seconds: (performance.now() - started) / 1000 };
}

function highWaterMark(pid) {
  try {
    return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
  } catch {
    return undefined;
  }
}
