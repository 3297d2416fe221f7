import { AMOUNT, CALLBACK, checkOptions, oneOf, type Rule, TEXT } from "../api/arguments/options.js";
import { InputError } from "../domain/errors.js";
import type { Placement, PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { MOST } from "./bounds.js";

export const MODES = ["observe", "approve", "auto"] as const;
export type Mode = (typeof MODES)[number];

/** What a person has accepted, for the operator's own tools to carry out. */
export type Launch =
  { action: "start" | "stop"; filters: Placement[] } | { action: "blackhole" | "release"; prefixes: string[] };

/** One line of the log of who did what. */
export interface LogEntry {
  time: string;
  /** `operator`, `service`, `flows`, `detector:NAME` or `site:NODE`. */
  by: string;
  event: string;
  message: string;
}

/** Times are in seconds, and rates in Mbps. */
export interface ServeOptions {
  /** The folder that keeps the state. It is made if it is missing. */
  state: string;
  /** `HOST:PORT`. The default is 127.0.0.1:8750, and port 0 picks a free one. */
  listen?: string;
  /** The default is `approve`. */
  mode?: Mode;
  /** The operator's. Without it, one is made and kept in the state folder. */
  token?: string;
  /** In PEM. */
  tls?: { cert: string; key: string };
  /** Where an alert without a source may enter: a class of nodes, or a list. */
  borders?: string | string[];
  /** Addresses and prefixes that are never filtered. */
  allow?: string[];
  /** How long an alert that states no `ttl` lives. The default is 3,600. */
  ttl?: number;
  /** How long an ended alert keeps its limits. The default is 60. */
  holdDown?: number;
  /** Between an agent's reports. The default is 5. */
  heartbeat?: number;
  /** How long an agent that has lost the service keeps its limits. The default is 3,600. */
  lifetime?: number;
  /** For one allocation or proposal. The default is 10. */
  timeLimit?: number;
  /** Carries out an accepted offer: a shell command that gets it as JSON on standard input, or a function. */
  launch?: string | ((launch: Launch) => void | Promise<void>);
  /** A file or named pipe of flow records in JSON to follow, or `-` for standard input. */
  flows?: string;
  /** The rate at which flows raise an alert, by vector. `any` is for the vectors that are not named. */
  thresholds?: Record<string, number>;
  /** The time over which flows are averaged. The default is 10. */
  window?: number;
  /** Multiplies the flow records that state no sampling rate. */
  sampling?: number;
  onLog?(entry: LogEntry): void;
}

export interface Service {
  url: string;
  /** The operator's. */
  token: string;
  /** Goes on with another scenario and plan. If they do not fit each other, it throws and keeps the old ones. */
  reload(scenario: Scenario, plan: PlanInput): void;
  /** Stops the service. The sites keep their limits until their lifetime ends. */
  close(): Promise<void>;
}

const DEFAULTS = {
  listen: "127.0.0.1:8750",
  mode: "approve" as Mode,
  ttl: 3600,
  holdDown: 60,
  heartbeat: 5,
  lifetime: 3600,
  timeLimit: 10,
  window: 10,
};

/** `simulated` is set by the demonstration alone. */
export type Settings = ServeOptions & typeof DEFAULTS & { simulated?: boolean };

const SHORTEST_TOKEN = 16;
const SECONDS: Rule = {
  holds: (value) => typeof value === "number" && value > 0 && value <= MOST.ttlSeconds,
  remedy: "Give a number of seconds above 0, and up to a week's.",
};
const RULES: Record<string, Rule> = {
  listen: TEXT,
  mode: oneOf("The mode", MODES),
  ttl: SECONDS,
  holdDown: { ...SECONDS, holds: (value) => value === 0 || SECONDS.holds(value) },
  heartbeat: SECONDS,
  lifetime: SECONDS,
  timeLimit: SECONDS,
  launch: { holds: (value) => TEXT.holds(value) || CALLBACK.holds(value), remedy: "Give a command or a function." },
  flows: TEXT,
  thresholds: {
    holds: (value) => value instanceof Object && Object.values(value).every((rate) => AMOUNT.holds(rate) && rate > 0),
    remedy: "Give Mbps above 0 by vector, such as { ntp: 500, any: 5000 }.",
  },
  window: SECONDS,
  sampling: { holds: (value) => AMOUNT.holds(value) && Number(value) >= 1, remedy: "Give a number that is 1 or more." },
  onLog: CALLBACK,
};

export function settingsOf(options: ServeOptions): Settings {
  checkOptions(options, RULES);
  const { state, token, thresholds, flows } = options;
  if (typeof state !== "string" || state === "") throw new InputError("No state folder is named. Give its path.");
  // The message must not show the token, as those of checkOptions would.
  if (token !== undefined && !(TEXT.holds(token) && /^[!-~]+$/.test(token) && token.length >= SHORTEST_TOKEN)) {
    throw new InputError(
      `The operator's token is too weak. Give ${SHORTEST_TOKEN} or more ASCII characters, no spaces.`,
    );
  }
  if (thresholds && flows === undefined) throw new InputError("Thresholds need flows. Name the file to follow.");
  const stated = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...DEFAULTS, ...Object.fromEntries(stated), state };
}

/** In milliseconds: how long an agent may be silent before it counts as lost. */
export function patienceOf({ heartbeat }: Settings): number {
  return 3 * heartbeat * 1000;
}
