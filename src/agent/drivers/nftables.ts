import type { LimitTraffic } from "../../domain/site-protocol.js";
import type { AlsoDrop } from "../../read/agent-settings.js";
import type { Driver } from "../driver.js";
import { runProgram } from "../run-program.js";
import { renewal, replacement } from "./nftables-rules.js";
import { type Match, matchesOf } from "./signatures.js";

export interface NftablesOptions {
  /** What the agent stands for, such as its site. It names the table. */
  owner: string;
  alsoDrop: AlsoDrop;
  /** Drops each limit's rate and no more, as a filter with no capacity to spare would. */
  passExcess?: boolean;
}

interface Counter {
  name: string;
  packets: number;
  bytes: number;
}

/** The table as the kernel holds it at one time. */
interface Listing {
  /** All that traffic and time do not change. */
  rules: string;
  counters: Map<string, Counter>;
  /** In milliseconds. The counters were read at some moment between the two. */
  asked: number;
  answered: number;
}

/** Drops the limits' traffic in this machine's kernel. Each change is one transaction on a table of the agent's own. */
export function nftablesDriver({ owner, alsoDrop, passExcess = false }: NftablesOptions): Driver {
  const table = `scrubplan_${owner.replace(/[^a-z\d]/gi, "_").slice(0, 100)}`;
  let loaded: { script: string; matches: Match[]; listing: Listing } | undefined;
  return {
    async enforce(limits, lifetime) {
      const { matches, skipped } = matchesOf(limits, alsoDrop);
      const script = replacement(table, matches, passExcess);
      // A firewall that is reloaded may have flushed the table.
      const found = loaded && (await list(table).catch(() => undefined));
      const intact = found?.rules === loaded?.listing.rules ? found : undefined;
      const traffic = loaded && intact ? trafficBetween(loaded.listing, intact, loaded.matches) : [];
      const kept = script === loaded?.script ? intact : undefined;
      await runProgram("nft", ["-f", "-"], { input: (kept ? "" : script) + renewal(table, lifetime) });
      loaded = { script, matches, listing: kept ?? (await list(table)) };
      return { skipped, traffic };
    },
  };
}

async function list(table: string): Promise<Listing> {
  const asked = performance.now();
  const text = await runProgram("nft", ["--json", "list", "table", "inet", table]);
  const objects: { counter?: Counter; set?: { name: string } }[] = JSON.parse(text).nftables;
  return {
    rules: JSON.stringify(objects.filter(({ counter, set }) => !counter && set?.name !== "alive")),
    counters: new Map(objects.flatMap(({ counter }) => (counter ? [[counter.name, counter]] : []))),
    asked,
    answered: performance.now(),
  };
}

function trafficBetween(before: Listing, after: Listing, matches: Match[]): LimitTraffic[] {
  const growth = (name: string, unit: "packets" | "bytes"): number => {
    const [old, now] = [before, after].map(({ counters }) => counters.get(name)?.[unit] ?? 0);
    // A counter that fell has been reset by hand.
    return now < old ? now : now - old;
  };
  return matches.map(({ limit: { target, vector } }, at) => ({
    target,
    vector,
    // The longest that it can have been. On a busy machine a shorter time would make the attack seem to grow.
    seconds: (after.answered - before.asked) / 1e3,
    droppedBytes: growth(`dropped_${at}`, "bytes"),
    droppedPackets: growth(`dropped_${at}`, "packets"),
    passedBytes: growth(`passed_${at}`, "bytes"),
  }));
}
