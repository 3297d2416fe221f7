import { isIP } from "node:net";
import { Redis, type RedisOptions } from "ioredis";
import { InputError } from "../../domain/errors.js";

/** Every key is under "scrubplan:jobs:". */
export const QUEUE_NAME = "jobs";
export const QUEUE_OPTIONS = { prefix: "scrubplan", skipVersionCheck: true };

const CONNECT_SECONDS = 3;
const RECONNECT_MS = 500;
const OLDEST_REDIS = 5;

export interface Connection {
  redis: Redis;
  /** The URL without its credentials. */
  shown: string;
  /** What went wrong with Redis and how to mend it, without the password. */
  explain(error: unknown): string;
}

const REMEDIES: [RegExp, string][] = [
  [/WRONGPASS|NOAUTH|\bAUTH\b/, "Check the user and password, as in redis://user:password@host:6379."],
  [/NOPERM/, 'Let the user run scripts on the keys "scrubplan:*".'],
  [/\bOOM\b/, "Raise Redis's maxmemory."],
  [/READONLY/, "Give the address of the primary, not of a replica."],
  [/MISCONF/, "Redis cannot write to its disk: see its log."],
  [/DB index/, "Choose a lower database number at the end of the URL."],
  [/altnames/, "Use a host name that the server's certificate lists."],
  [/certificate/, "If a private authority signed it, set NODE_EXTRA_CA_CERTS to that authority's PEM file."],
  [/ENOTFOUND|EAI_AGAIN/, "Check the host's name."],
  [/./, "Check that Redis runs there, and use rediss:// if it speaks TLS and redis:// if not."],
];

/** Fails within seconds if Redis cannot be used. Once connected, it waits out any outage. */
export async function connect(url: string, onNotice?: (message: string) => void): Promise<Connection> {
  const { options, shown } = parseQueueUrl(url);
  // BullMQ copies these options, and with lazyConnect its copy never recovers from a failed first attempt.
  const redis = new Redis({
    ...options,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: 100,
  });
  const explain = (error: unknown): string => {
    const { message, code } = error as NodeJS.ErrnoException;
    // A server that does not know a command repeats its arguments, which may be the password.
    const said = (message || code || String(error)).replace(/, with args beginning with.*/s, "").trim();
    const remedy = REMEDIES.find(([pattern]) => pattern.test(said))?.[1];
    const cause = options.password ? said.replaceAll(options.password, "***") : said;
    return `Redis at ${shown} cannot be used: ${cause.replace(/\.$/, "")}. ${remedy}`;
  };
  let timer: NodeJS.Timeout | undefined;
  try {
    const info = await new Promise<string>((resolve, reject) => {
      timer = setTimeout(reject, CONNECT_SECONDS * 1000, new Error(`no answer within ${CONNECT_SECONDS} s`));
      redis.on("error", reject);
      // Some hosted servers refuse INFO, which is needed only for the advice below.
      redis.once("ready", () => resolve(redis.info().catch(() => "")));
    });
    checkServer(info, shown, onNotice);
  } catch (error) {
    redis.disconnect();
    throw error instanceof InputError ? error : new InputError(explain(error));
  } finally {
    clearTimeout(timer);
  }
  reportOutages(redis, shown, onNotice);
  return { redis, shown, explain };
}

/** No message here repeats the URL, since a malformed one gives no sure way to find its password. */
export function parseQueueUrl(text: string): { options: RedisOptions; shown: string } {
  try {
    const url = new URL(text);
    const secure = url.protocol === "rediss:";
    const database = /^\/?(\d*)$/.exec(url.pathname)?.[1];
    if ((secure || url.protocol === "redis:") && url.hostname && database !== undefined && !url.search && !url.hash) {
      const [host, port] = [url.hostname.replace(/^\[|\]$/g, ""), Number(url.port || 6379)];
      const [username, password] = [url.username, url.password].map((part) => decodeURIComponent(part) || undefined);
      const tls = secure ? { servername: isIP(host) ? undefined : host } : undefined;
      // As in redis-cli, a lone word before the @ is the password.
      const credentials = password === undefined ? { password: username } : { username, password };
      return {
        options: { host, port, db: Number(database), tls, ...credentials },
        shown: `${url.protocol}//${url.hostname}:${port}${database && `/${database}`}`,
      };
    }
  } catch {
    // The message below covers this too.
  }
  throw new InputError(
    "The queue's URL is not of the form redis://[user:password@]host[:port][/database], or rediss:// for TLS. " +
      "In a password, write / ? # % as %2F %3F %23 %25.",
  );
}

function checkServer(info: string, shown: string, onNotice?: (message: string) => void): void {
  const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];
  const [version, policy] = [field("redis_version"), field("maxmemory_policy")];
  if (version && Number.parseInt(version, 10) < OLDEST_REDIS) {
    throw new InputError(`Redis at ${shown} is version ${version}. Use ${OLDEST_REDIS} or later.`);
  }
  if (field("cluster_enabled") === "1") throw new InputError(`Redis at ${shown} is a cluster. Use a single server.`);
  if (policy && policy !== "noeviction") {
    onNotice?.(`Redis at ${shown} may drop jobs, as its maxmemory-policy is ${policy}. Set it to noeviction.`);
  }
}

function reportOutages(redis: Redis, shown: string, onNotice?: (message: string) => void): void {
  let lost = false;
  redis.on("reconnecting", () => {
    if (!lost) onNotice?.(`Lost Redis at ${shown}. Waiting for it to come back.`);
    lost = true;
  });
  redis.on("ready", () => {
    if (lost) onNotice?.(`Redis at ${shown} is back.`);
    lost = false;
  });
}

/** Commands wait for as long as Redis is away, so whatever is done on the way out needs a limit. */
export async function within(seconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, seconds * 1000, false);
  });
  const succeeded = work.then(() => true).catch(() => false);
  return Promise.race([succeeded, late]).finally(() => clearTimeout(timer));
}
