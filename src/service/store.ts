import type { Alert, Desired, Draft } from "./desired.js";
import { batched } from "./loop/batched.js";
import type { LogEntry } from "./options.js";
import { Refusal } from "./refusal.js";
import type { StateFolder } from "./state-folder.js";

interface Change {
  edit(draft: Draft): void;
  resolve(revision: number): void;
  reject(error: unknown): void;
}

const FILE = "alerts.json";
const RECENT_ENTRIES = 200;

/** Keeps the desired state and the log. A change counts only once it is on disk. */
export class Store {
  desired: Desired;
  readonly recent: LogEntry[] = [];
  /** Why a file could not be written, by its name, until it can. */
  readonly failures = new Map<string, string>();
  onChange = (): void => {};
  private readonly changes: Change[] = [];
  private readonly commitSoon = batched(() => this.commit());
  private closed = false;

  constructor(
    readonly folder: StateFolder,
    private readonly onLog?: (entry: LogEntry) => void,
  ) {
    const saved = folder.read<Omit<Desired, "alerts"> & { alerts: Alert[] }>(FILE, ["alerts", "added", "blackholes"]);
    const { revision = 0, alerts = [], added = [], blackholes = [] } = saved ?? {};
    this.desired = { revision, alerts: new Map(alerts.map((alert) => [alert.id, alert])), added, blackholes };
  }

  /** Resolves with the new revision. An `edit` that throws must do so before it changes anything. */
  change(edit: Change["edit"]): Promise<number> {
    if (this.closed) return Promise.reject(new Refusal("unavailable", "The service is stopping. Try again later."));
    return new Promise((resolve, reject) => {
      // Changes that arrive together share one write.
      this.changes.push({ edit, resolve, reject });
      this.commitSoon();
    });
  }

  /** Finds out whether a disk that failed works again, as no change may come to show it. */
  retry(): void {
    if (!this.canSave) this.saveDesired(this.desired);
  }

  /** Saves the changes that wait, and refuses any later ones. */
  close(): void {
    this.commit();
    this.closed = true;
  }

  log(by: string, event: string, message: string): void {
    this.record([{ time: new Date().toISOString(), by, event, message }]);
  }

  /** A log that cannot be written stops nothing. */
  get canSave(): boolean {
    return !this.failures.has(FILE);
  }

  /** Says whether the file was written. */
  save(name: string, content: object): boolean {
    return this.attempt(name, () => this.folder.write(name, content));
  }

  private commit(): void {
    const entries: LogEntry[] = [];
    const time = new Date().toISOString();
    const draft: Draft = {
      ...this.desired,
      revision: this.desired.revision + 1,
      alerts: new Map(this.desired.alerts),
      now: Date.now(),
      log: (by, event, message) => entries.push({ time, by, event, message }),
    };
    const made = this.changes.splice(0).filter(({ edit, reject }) => {
      try {
        edit(draft);
        return true;
      } catch (error) {
        reject(error);
        return false;
      }
    });
    if (made.length === 0) return;

    const { now, log, ...desired } = draft;
    if (!this.saveDesired(desired)) {
      for (const { reject } of made) reject(new Refusal("unavailable", this.failures.get(FILE) as string));
      return;
    }
    this.desired = desired;
    this.record(entries);
    for (const { resolve } of made) resolve(desired.revision);
    this.onChange();
  }

  private saveDesired(desired: Desired): boolean {
    return this.save(FILE, { ...desired, alerts: [...desired.alerts.values()] });
  }

  private record(entries: LogEntry[]): void {
    if (entries.length === 0) return;
    this.attempt("log", () => this.folder.append(entries));
    this.recent.push(...entries);
    this.recent.splice(0, this.recent.length - RECENT_ENTRIES);
    for (const entry of entries) this.onLog?.(entry);
  }

  private attempt(name: string, write: () => void): boolean {
    try {
      write();
      this.failures.delete(name);
      return true;
    } catch (error) {
      const { message } = error as Error;
      const news = !this.failures.has(name);
      this.failures.set(name, message);
      if (news) this.log("service", "failed", message);
      return false;
    }
  }
}
