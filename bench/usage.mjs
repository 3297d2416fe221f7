import { spawnSync } from "node:child_process";

const REPORT_USAGE = `import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** Runs Node with `args`, and gives its time, its peak memory and what it printed. */
export function measure(args) {
  const started = performance.now();
  const hook = `data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`;
  const child = spawnSync(process.execPath, ["--import", hook, ...args], {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 1 << 28,
  });
  if (child.status !== 0) throw new Error(String(child.stderr));
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(child.output[3]);
  const seconds = (performance.now() - started) / 1e3;
  return { seconds, cpu: (userCPUTime + systemCPUTime) / 1e6, mebibytes: maxRSS / 1024, stdout: child.stdout };
}
