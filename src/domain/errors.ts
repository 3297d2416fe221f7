/** What kind of fault it is, for a program. Later releases may add codes. */
export type FaultCode =
  | "invalid-input"
  | "missing-key"
  | "unknown-key"
  | "unknown-node"
  | "unreadable-file"
  | "file-forbidden"
  | "invalid-option"
  /** The model or method cannot honour something that was asked for. */
  | "unsupported"
  /** Some traffic of a flow export is in no attack. */
  | "traffic-left-out";

/** The keys and indexes that lead to a value, such as `["attacks", 2, "rate"]`. */
export type FaultPath = (string | number)[];

/** One thing that is wrong with the input. `message` names the value and the remedy. */
export interface Fault {
  file?: string;
  line?: number;
  /** Every fault of an `InputError` has one. */
  code?: FaultCode;
  /** Within `file` if there is one, and otherwise within the data, the argument or the options. */
  path?: FaultPath;
  message: string;
}

export function describeFault({ file, line, message }: Fault): string {
  if (file === undefined) return message;
  return line === undefined ? `${file}: ${message}` : `${file}:${line}: ${message}`;
}

/** Bad input or usage, with every fault that was found. The command exits 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly faults: Fault[];
  /** Those of the first fault. The path is empty where no one value is at fault. */
  readonly code: FaultCode;
  readonly path: FaultPath;

  constructor(faults: Fault[] | string) {
    const list = typeof faults === "string" ? [{ message: faults }] : faults;
    super(list.map(describeFault).join("\n"));
    this.faults = list.map((fault) => ({ ...fault, code: fault.code ?? "invalid-input" }));
    this.code = this.faults[0]?.code ?? "invalid-input";
    this.path = this.faults[0]?.path ?? [];
  }
}

/** A limit was reached before there was any answer. The command exits 3. */
export class LimitError extends Error {
  override readonly name = "LimitError";
  readonly code = "limit-reached";
}

export const EXIT = { done: 0, no: 1, input: 2, limit: 3, bug: 70 } as const;

export function exitCodeOf(error: unknown): number {
  if (error instanceof InputError) return EXIT.input;
  return error instanceof LimitError ? EXIT.limit : EXIT.bug;
}
