// The files of a state folder, and the lock that keeps a second service out of it.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../domain/errors.js";
import { writeFileAtomically } from "../write/atomic-file.js";
import { printable } from "../write/terminal-text.js";
import { MOST } from "./bounds.js";
import type { LogEntry } from "./options.js";

const VERSION = 1;
/** In bytes. Systems cut a socket's path short a little beyond this. */
const LONGEST_SOCKET_PATH = 100;

export class StateFolder {
  private constructor(
    readonly path: string,
    private readonly lock: Server,
  ) {}

  static async open(path: string): Promise<StateFolder> {
    try {
      fs.mkdirSync(path, { recursive: true, mode: 0o700 });
      const folder = new StateFolder(path, await lockOf(path));
      // A service that was killed while it wrote leaves these behind.
      for (const name of fs.readdirSync(path)) if (/^\.\w+\.json\.[\d.]+\.tmp$/.test(name)) fs.rmSync(join(path, name));
      return folder;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const fault =
        code === "EADDRINUSE"
          ? "is in use by another service. Stop that one, or choose another folder."
          : `cannot keep the state (${message}). Choose a folder that you may write to.`;
      throw new InputError([{ file: path, message: fault }]);
    }
  }

  /** `lists` are the keys that must hold one. Undefined if the file has not been written yet. */
  read<Content>(name: string, lists: (keyof Content)[]): Content | undefined {
    const file = join(this.path, name);
    if (!fs.existsSync(file)) return undefined;
    let fault = "is damaged. Restore it, or remove it to start without what it held.";
    try {
      const content = JSON.parse(fs.readFileSync(file, "utf8"));
      if (content.version === VERSION && lists.every((key) => Array.isArray(content[key]))) return content;
      if (content.version > VERSION) fault = `has version ${content.version}. Run the later release that wrote it.`;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code) fault = `cannot be read: ${(error as Error).message}`;
    }
    throw new InputError([{ file, message: fault }]);
  }

  write(name: string, content: object): void {
    writeFileAtomically(join(this.path, name), JSON.stringify({ version: VERSION, ...content }));
  }

  /** A full log replaces the one before it. */
  append(entries: LogEntry[]): void {
    const file = join(this.path, "log.jsonl");
    const size = fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0;
    if (size > MOST.logBytes) fs.renameSync(file, join(this.path, "log.1.jsonl"));
    fs.appendFileSync(file, entries.map((entry) => `${printable(JSON.stringify(entry))}\n`).join(""));
  }

  /** The operator's token, which is made at the first call. */
  token(): string {
    const file = join(this.path, "token");
    const kept = fs.existsSync(file) ? fs.readFileSync(file, "utf8").trim() : "";
    if (kept) return kept;
    const token = randomBytes(32).toString("base64url");
    fs.writeFileSync(file, "", { mode: 0o600 });
    writeFileAtomically(file, `${token}\n`);
    return token;
  }

  async close(): Promise<void> {
    await once(this.lock.close(), "close");
  }
}

/** The lock is a listening socket. Unlike a file with a process id, it shows for certain whether its holder lives. */
async function lockOf(folder: string): Promise<Server> {
  const path = socketPathOf(fs.realpathSync(folder));
  const probe = connect(path);
  await once(probe, "connect").catch(({ code }) => code === "ECONNREFUSED" && fs.rmSync(path, { force: true }));
  probe.destroy();
  const lock = createServer((caller) => caller.destroy()).listen(path);
  await once(lock, "listening");
  return lock;
}

function socketPathOf(folder: string): string {
  const name = `scrubplan-${createHash("sha256").update(folder).digest("hex").slice(0, 16)}`;
  if (process.platform === "win32") return `\\\\.\\pipe\\${name}`;
  const inside = join(folder, "lock");
  return Buffer.byteLength(inside) <= LONGEST_SOCKET_PATH ? inside : join(tmpdir(), name);
}
