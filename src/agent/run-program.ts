import { spawn } from "node:child_process";

/** In seconds. */
const TIME_LIMIT = 30;
const LONGEST_MESSAGE = 300;

/** Runs a program to its end and gives its output. The error of one that fails holds the start of what it said. */
export function runProgram(
  program: string,
  args: string[],
  { input, env, name = program }: { input?: string; env?: Record<string, string>; name?: string } = {},
): Promise<string> {
  const { SCRUBPLAN_TOKEN: _token, ...inherited } = process.env;
  // In a process group of its own, so that the time limit also ends whatever a shell has started.
  const child = spawn(program, args, { env: { ...inherited, ...env }, detached: true });
  const said = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      said[stream] += text;
    });
  }
  // A program that ends without reading its input is judged by its exit code.
  child.stdin.on("error", () => {}).end(input);

  return new Promise((resolve, reject) => {
    const fail = (cause: string): void => {
      clearTimeout(timer);
      reject(new Error(`${name} ${cause}`));
    };
    const timer = setTimeout(() => {
      fail(`did not end within ${TIME_LIMIT} s.`);
      try {
        process.kill(-(child.pid as number), "SIGKILL");
      } catch {
        // It has ended, but a daemon that it started still holds its output open.
      }
    }, TIME_LIMIT * 1e3);
    child.on("error", ({ code, message }: NodeJS.ErrnoException) =>
      fail(code === "ENOENT" ? "is not installed, or not on the PATH." : `could not be started: ${message}`),
    );
    child.on("close", (code, signal) => {
      const message = (said.stderr || said.stdout).trim().replace(/\s+/g, " ").slice(0, LONGEST_MESSAGE);
      if (code !== 0) return fail(`failed (${signal ?? `exit code ${code}`})${message ? `: ${message}` : "."}`);
      clearTimeout(timer);
      resolve(said.stdout);
    });
  });
}
