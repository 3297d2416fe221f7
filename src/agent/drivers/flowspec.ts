import { createHash } from "node:crypto";
import type { AlsoDrop } from "../../read/agent-settings.js";
import { type Driver, type Limit, skip } from "../driver.js";
import type { Address } from "../probes.js";
import { runProgram } from "../run-program.js";
import { FAMILIES, type Rule, rulesOf } from "./flowspec-rules.js";
import { matchesOf } from "./signatures.js";

export interface FlowspecOptions {
  /** Where gobgpd's API listens. */
  gobgp: Address;
  alsoDrop: AlsoDrop;
  /** The most rules that the routers are sent. */
  maxRules: number;
}

/** The last private AS number. A large community of it marks a route as the agent's, and says which rule it is. */
const MARK = 4_294_967_294;
const ESTABLISHED = 6;

interface Path {
  /** Set on a route that was learnt from a neighbour. */
  "neighbor-ip"?: string;
  attrs: { type: number; value?: unknown }[];
}

type Gobgp = (...args: string[]) => Promise<string>;

/** Has routers discard the limits' traffic, by FlowSpec routes that a GoBGP daemon announces to them. */
export function flowspecDriver({ gobgp: { host = "127.0.0.1", port }, alsoDrop, maxRules }: FlowspecOptions): Driver {
  const gobgp: Gobgp = (...args) => runProgram("gobgp", ["--host", host, "--port", String(port), ...args]);
  return {
    async enforce(limits) {
      const { matches, skipped } = matchesOf(limits, alsoDrop);
      const wanted = new Map<string, Rule>();
      const admitted: { limit: Limit; rules: Rule[] }[] = [];
      // Where the rules run out, the largest attacks have theirs.
      for (const match of matches.toSorted((a, b) => b.limit.mbps - a.limit.mbps)) {
        const [{ limit }, rules] = [match, rulesOf(match)];
        if (wanted.size + rules.length > maxRules) {
          skipped.push(
            skip(limit, `Its rules would pass --max-rules ${maxRules}. Raise that if the routers have room.`),
          );
          continue;
        }
        for (const rule of rules) wanted.set(communityOf(rule), rule);
        admitted.push({ limit, rules });
      }
      await announceOnly(gobgp, wanted, maxRules);

      const sent = await sentToNeighbours(gobgp);
      for (const { limit, rules } of admitted) {
        const [neighbour] = [...sent].find(([, routes]) => rules.some((rule) => !routes.has(communityOf(rule)))) ?? [];
        const remedy = "Check that session's FlowSpec families, and the export policy.";
        if (neighbour) skipped.push(skip(limit, `GoBGP does not send all of its rules to ${neighbour}. ${remedy}`));
      }
      return { skipped };
    },
  };
}

/** New rules go out before old ones are withdrawn, as far as `maxRules` leaves room for both. */
async function announceOnly(gobgp: Gobgp, wanted: Map<string, Rule>, maxRules: number): Promise<void> {
  const present = await ownRoutes(gobgp, ["global", "rib"]);
  const stale = [...present].filter(([community]) => !wanted.has(community)).map(([, rule]) => rule);
  const missing = [...wanted].filter(([community]) => !present.has(community));
  const change = (verb: string, { family, match }: Rule, ...rest: string[]) =>
    gobgp("global", "rib", "-a", family, verb, "match", ...match.split(" "), ...rest);

  const inTheWay = stale.splice(0, Math.max(0, present.size + missing.length - maxRules));
  for (const rule of inTheWay) await change("del", rule);
  for (const [community, rule] of missing) await change("add", rule, "then", "discard", "large-community", community);
  for (const rule of stale) await change("del", rule);
}

/** A route in GoBGP's table filters nothing until the routers have been sent it. */
async function sentToNeighbours(gobgp: Gobgp): Promise<Map<string, Map<string, Rule>>> {
  const neighbours: { state: { neighbor_address: string; session_state?: number } }[] = JSON.parse(
    await gobgp("--json", "neighbor"),
  );
  if (neighbours.length === 0) throw new Error("GoBGP has no neighbour. Add the site's routers to its configuration.");
  const sent = new Map<string, Map<string, Rule>>();
  for (const { neighbor_address: address, session_state: state } of neighbours.map(({ state }) => state)) {
    if (state !== ESTABLISHED) throw new Error(`GoBGP's session with ${address} is not established.`);
    sent.set(address, await ownRoutes(gobgp, ["neighbor", address, "adj-out"]));
  }
  return sent;
}

/** The agent's routes in one of GoBGP's tables, by their communities. */
async function ownRoutes(gobgp: Gobgp, table: string[]): Promise<Map<string, Rule>> {
  const routes = new Map<string, Rule>();
  for (const family of FAMILIES) {
    const listed: Record<string, Path[]> = JSON.parse(await gobgp("--json", ...table, "-a", family));
    for (const [name, paths] of Object.entries(listed)) {
      // A route is listed as [destination: 203.0.113.0/24][protocol: ==udp].
      const match = name.replace(/\[([\w-]+): (.*?)\]/g, "$1 $2 ").trim();
      for (const community of paths.flatMap(ownCommunities)) routes.set(community, { family, match });
    }
  }
  return routes;
}

function ownCommunities(path: Path): string[] {
  const LARGE_COMMUNITIES = 32;
  if (path["neighbor-ip"]) return [];
  const communities = path.attrs.find(({ type }) => type === LARGE_COMMUNITIES)?.value ?? [];
  return (communities as { ASN: number; LocalData1: number; LocalData2: number }[])
    .filter(({ ASN }) => ASN === MARK)
    .map(({ LocalData1, LocalData2 }) => `${MARK}:${LocalData1}:${LocalData2}`);
}

function communityOf({ match }: Rule): string {
  const digest = createHash("sha256").update(match).digest();
  return `${MARK}:${digest.readUInt32BE(0)}:${digest.readUInt32BE(4)}`;
}
