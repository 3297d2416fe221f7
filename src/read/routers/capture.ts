import { quoted } from "../../domain/text/numerals.js";
import { parseRate } from "../../domain/text/rates.js";
import { type Findings, refusal } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";

export type Protocol = "IS-IS" | "OSPF";

/** A router or a LAN, as a capture names it. */
export interface Name {
  /** A hostname, perhaps cut short, a system id or a router id. An IS-IS LAN has that of the router that speaks for it. */
  text: string;
  /** What is added to that for a LAN's id. */
  lan?: string;
}

/** One link, as one of its ends lists it. */
export interface Adjacency {
  line: number;
  to?: Name;
  /** A router may list the same link once for each topology: IPv4 and IPv6, or narrow and wide metrics. */
  topology: string;
  /** The addresses of this end and of the other. */
  local?: string;
  remote?: string;
  /** In Mbps. */
  bandwidth?: number;
  /** The IGP's own cost, not that for traffic engineering. */
  metric?: number;
}

/** The output of one command for one level or area. Within it, a link is listed once for each topology. */
export interface Listing {
  line: number;
  protocol: Protocol;
  /** The level or area. */
  scope: string;
  entries: number;
  /** The count of entries that the router printed. */
  statedEntries?: number;
  /** Whether this vendor always prints that count. */
  counted?: boolean;
  /** Whether it holds only the links that have traffic engineering. */
  engineered?: boolean;
}

/** An IS-IS LSP, an OSPF LSA, or a node of a traffic-engineering database. */
export interface Entry {
  file: string;
  line: number;
  listing: Listing;
  /** The router whose prompt came before it, and the routing instance there. */
  viewer: string;
  instance: string;
  name?: Name;
  /** An OSPF LSA's type, which is empty for those that hold no links, or an IS-IS LSP's fragment number. */
  kind?: string;
  checksum?: string;
  /** Set on an LSP that has run out. A hostname in it is that of the router that purged it. */
  purged?: boolean;
  hostname?: string;
  routerId?: string;
  /** What an OSPF LSA calls the router that sent it. That is a name, where the viewer looks names up. */
  sender?: string;
  /** Whether the router says that it is in another level or area too. */
  border?: boolean;
  /** IS-IS's overload bit, where the capture shows it, and whether a further topology's own bit is set. */
  overloaded?: boolean;
  topologyOverloaded?: boolean;
  adjacencies: Adjacency[];
  /** An OSPF router's links, with its stub networks: how many it says it has, and how many follow. */
  statedLinks?: number;
  seenLinks: number;
}

/** An entry, with the id of its node and of each adjacency's far end. */
export interface Identified {
  entry: Entry;
  id: string;
  lan: boolean;
  links: { adjacency: Adjacency; id: string; lan: boolean }[];
}

/** Routers keep a bandwidth as a 32-bit float, which turns 100 Gbps into 99.999998. */
const FLOAT_DIGITS = 6;

export const NO_LIMITS = "Capture it again, with no limit on the terminal's length and width.";

/** What one file holds. The dialects fill it in, line by line. */
export class Capture {
  readonly entries: Entry[] = [];
  readonly listings: Listing[] = [];
  /** By system id, from `show isis hostname`. */
  readonly hostnames = new Map<string, string>();
  line = 0;
  /** The last line, if the file does not end it. A metric in it may lack digits. */
  unendedLine?: number;
  /** The lines that give a bandwidth which only stands for none. */
  readonly placeholderLines: number[] = [];
  /** The first line that lists a link outside any entry. */
  strayLine?: number;
  viewer = "";
  process = "";
  vrf = "";
  /** For a dialect that gives the topology as a heading above its links. */
  topology = "";
  /** Set from a heading of something that is not read, until the next heading or prompt. */
  skipping = false;
  listing?: Listing;
  entry?: Entry;
  adjacency?: Adjacency;
  /** Set by a rule whose value is on the next line. */
  takeNextLine?: (line: string) => void;
  private adjacencies = 0;
  /** A network has few speeds, each stated many times. */
  private readonly speeds = new Map<string, number>();

  constructor(
    readonly file: string,
    readonly findings: Findings,
  ) {}

  refusal(message: string): Error {
    return refusal(this.file, this.line, message);
  }

  damaged(line: string): Error {
    return this.refusal(`${quoted(line)} is broken or cut short. ${NO_LIMITS}`);
  }

  endListing(): void {
    this.listing = this.entry = this.adjacency = undefined;
    this.skipping = false;
  }

  startListing(protocol: Protocol, scope: string, more?: Partial<Listing>): Listing {
    this.endListing();
    this.listing = { line: this.line, protocol, scope, entries: 0, ...more };
    this.listings.push(this.listing);
    return this.listing;
  }

  startEntry(protocol: Protocol, fields: Partial<Entry> = {}): void {
    this.entry = this.adjacency = undefined;
    if (this.skipping) return;
    const listing = this.listing?.protocol === protocol ? this.listing : this.startListing(protocol, "");
    listing.entries++;
    const { file, line, viewer } = this;
    const instance = `${this.process} ${this.vrf}`.trim();
    this.entry = { file, line, listing, viewer, instance, adjacencies: [], seenLinks: 0, ...fields };
    this.entries.push(this.entry);
  }

  /** Sets what the open entry does not have yet. */
  describe(fields: Partial<Entry>): void {
    fill(this.entry, fields);
  }

  startAdjacency(to: Name | undefined, topology = ""): void {
    if (!this.entry) {
      if (!this.skipping) this.strayLine ??= this.line;
      return;
    }
    if (this.entry.kind === "") return;
    // Both ends list each link.
    if (++this.adjacencies > 2 * LIMITS.links) throw this.refusal(tooMany("links"));
    this.adjacency = { line: this.line, to, topology };
    this.entry.adjacencies.push(this.adjacency);
  }

  /** Sets what the open adjacency does not have yet. */
  describeLink(fields: Partial<Adjacency>): void {
    fill(this.adjacency, fields);
  }

  /** For a metric that ends its line. */
  metric(text: string | undefined): void {
    if (text && this.line !== this.unendedLine) this.describeLink({ metric: Number(text) });
  }

  /** `rate` has a unit. A router states 0 where it knows none. */
  bandwidth(rate: string): void {
    if (!this.adjacency) return;
    let mbps = this.speeds.get(rate);
    if (mbps === undefined) {
      const parsed = parseRate(rate);
      if ("fault" in parsed) throw this.refusal(`a link's bandwidth: ${parsed.fault}`);
      mbps = Number(parsed.value.toPrecision(FLOAT_DIGITS));
      this.speeds.set(rate, mbps);
    }
    if (mbps > 0) this.adjacency.bandwidth ??= Math.min(mbps, LIMITS.number);
  }
}

function fill<T extends object>(target: T | undefined, fields: Partial<T>): void {
  if (target) for (const key in fields) target[key] ??= fields[key] as T[typeof key];
}

/** `R3.00` is a router, and `R3.05` a LAN for which it speaks. */
export function isisName(text: string, pseudonode: string): Name {
  return pseudonode === "00" ? { text } : { text, lan: `.${pseudonode.toLowerCase()}` };
}

/** OSPF names a LAN by an address that may also be a router's id. */
export function ospfLan(address: string): Name {
  return { text: address, lan: "-lan" };
}

export const IPV4 = /^\d{1,3}(\.\d{1,3}){3}$/;
export const SYSTEM_ID = /^[\da-f]{4}(\.[\da-f]{4}){2}$/i;

/** A pattern for a whole line without its indentation, and what to do with its groups. */
export type Rule = [pattern: RegExp, act: (capture: Capture, ...groups: string[]) => unknown];
