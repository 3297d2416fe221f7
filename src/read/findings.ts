import { type Fault, type FaultCode, type FaultPath, InputError } from "../domain/errors.js";
import { plural } from "../domain/text/format.js";

export type Path = FaultPath;

/** Where data came from. Lines are looked up only once there is a fault. */
export interface Source {
  file?: string;
  isTable?: true;
  /** The rows in which a made-up number stands in for a faulty one. */
  standIns?: Set<unknown>;
  /** The line of each path, or of its nearest ancestor that exists. */
  linesOf?(paths: Path[]): (number | undefined)[];
  /** What to call a path, where that is not `attacks[2].rate`. */
  nameOf?(path: Path): string;
  /** The unit that a table's header gives for a resource, where it is one that we do not convert. */
  unitOf?(resource: string): string | undefined;
}

const MOST_FAULTS = 100;

export function refusal(file: string | undefined, line: number | undefined, message: string): InputError {
  return new InputError([{ file, ...(line !== undefined && { line }), message }]);
}

/** Gathers the faults and warnings of one reading, so that all are told at once. */
export class Findings {
  readonly warnings: string[] = [];
  private readonly faults: Fault[] = [];
  private readonly unplaced = new Map<Source, { fault: Fault; path: Path }[]>();
  private count = 0;

  /** Whether further faults are only counted, so that a costly message need not be composed. */
  get full(): boolean {
    return this.count >= MOST_FAULTS;
  }

  get faultCount(): number {
    return this.count;
  }

  add(fault: Fault): void {
    if (this.count++ < MOST_FAULTS) this.faults.push(fault);
  }

  addAt(source: Source, path: Path, message: string, code?: FaultCode): void {
    const name = source.nameOf?.(path) ?? pathName(path);
    const fault: Fault = { file: source.file, code, path, message: name ? `${name}: ${message}` : message };
    if (!this.full) this.unplaced.set(source, [...(this.unplaced.get(source) ?? []), { fault, path }]);
    this.add(fault);
  }

  warn(file: string | undefined, message: string): void {
    this.warnings.push(file === undefined ? message : `${file}: ${message}`);
  }

  /** Runs a step that may refuse a whole file, and keeps its faults so that the other files are still read. */
  async attempt<T>(step: () => Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const fault of error.faults) this.add(fault);
      return undefined;
    }
  }

  /** Gives a function that takes back all that is noted from now on, and returns the faults among it. */
  checkpoint(): () => Fault[] {
    const [faults, warnings, count, unplaced] = [
      this.faults.length,
      this.warnings.length,
      this.count,
      [...this.unplaced],
    ];
    return () => {
      this.count = count;
      this.warnings.length = warnings;
      this.unplaced.clear();
      for (const [source, list] of unplaced) this.unplaced.set(source, list);
      return this.faults.splice(faults);
    };
  }

  throwIfFaulty(): void {
    if (this.count === 0) return;
    for (const [source, list] of this.unplaced) {
      source.linesOf?.(list.map(({ path }) => path)).forEach((line, index) => {
        if (line !== undefined) list[index].fault.line = line;
      });
    }
    const files = this.faults.map(({ file }) => file);
    const faults = this.faults.toSorted(
      (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0),
    );
    const more = this.count - faults.length;
    if (more > 0) faults.push({ message: `... and ${plural(more, "more fault")}.` });
    throw new InputError(faults);
  }
}

function pathName(path: Path): string {
  const step = (key: string | number): string => (typeof key === "number" ? `[${key}]` : `.${key.slice(0, 80)}`);
  return path.map(step).join("").replace(/^\./, "");
}
