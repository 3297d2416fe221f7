import type { Fault } from "../domain/errors.js";

export const STATUS_OF = {
  "bad-input": 400,
  unauthorized: 401,
  forbidden: 403,
  "not-found": 404,
  conflict: 409,
  "too-large": 413,
  internal: 500,
  "launch-failed": 502,
  unavailable: 503,
} as const;

/** A request that the service turns down. `message` names the cause and the remedy. */
export class Refusal extends Error {
  constructor(
    readonly code: keyof typeof STATUS_OF,
    message: string,
    /** For bad input, each with the path to its field. */
    readonly faults?: Fault[],
  ) {
    super(message);
  }
}
