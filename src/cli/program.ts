import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";
import { Command, CommanderError } from "commander";
import { describeFault, EXIT, exitCodeOf, InputError } from "../domain/errors.js";
import { ONE_SOLVE_FLAGS } from "../runtime/spawn-thread.js";
import { setThreadFlags, warmUp } from "../runtime/threads.js";
import { printableLines } from "../write/terminal-text.js";
import { register as agent } from "./commands/agent.js";
import { register as assess } from "./commands/assess.js";
import { register as attacks } from "./commands/attacks.js";
import { register as batch } from "./commands/batch.js";
import { register as exportFiles } from "./commands/export.js";
import { register as frontier } from "./commands/frontier.js";
import { register as generate } from "./commands/generate.js";
import { register as headroom } from "./commands/headroom.js";
import { register as init } from "./commands/init.js";
import { register as inspect } from "./commands/inspect.js";
import { register as plan } from "./commands/plan.js";
import { register as report } from "./commands/report.js";
import { register as verify } from "./commands/verify.js";
import { register as worker } from "./commands/worker.js";
import { note } from "./output.js";
import { register as alert } from "./service/alert.js";
import { register as operate } from "./service/operate.js";
import { register as serve } from "./service/serve.js";

const program = new Command("scrubplan")
  .description("Plan where to start DDoS filters, so that an attack is stopped on every route at the least cost.")
  .version(createRequire(import.meta.url)("scrubplan/package.json").version)
  .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
  .exitOverride();

const commands = [
  plan,
  verify,
  assess,
  headroom,
  frontier,
  inspect,
  init,
  generate,
  attacks,
  report,
  exportFiles,
  batch,
  worker,
  serve,
  agent,
  alert,
  operate,
];
for (const register of commands) register(program);

// A reader such as `head` may close the pipe early, which is no fault of ours.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exit(explain(new InputError(`Cannot write the output: ${error.message}`)));
});

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.input;
  const code = exitCodeOf(error);
  if (error instanceof InputError) for (const fault of error.faults) note(describeFault(fault));
  else if (code === EXIT.limit) note((error as Error).message);
  else {
    note("scrubplan failed through no fault of the input. Please report this, with the scenario and the lines below.");
    process.stderr.write(`${printableLines(String((error as Error)?.stack ?? error))}\n`);
  }
  return code;
}

/** `thread` is a solver thread that has been started already. */
export async function run(thread?: Worker): Promise<void> {
  setThreadFlags(ONE_SOLVE_FLAGS);
  if (thread) warmUp(thread);
  try {
    await program.parseAsync();
  } catch (error) {
    process.exitCode = explain(error);
  }
  // The command is over, but a library may still be retrying a lost connection. That must not keep the process alive.
  setTimeout(() => process.stdout.write("", () => process.stderr.write("", () => process.exit())), 200).unref();
}
