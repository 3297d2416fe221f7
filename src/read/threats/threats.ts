import { isOpen } from "../../domain/cases.js";
import type { Incident, OpenThreat, Threat } from "../../domain/scenario.js";
import { type EveryField, OPEN_THREAT_FIELDS, THREAT_FIELDS } from "../../domain/scenario-fields.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { parseNumber } from "../amounts.js";
import { LIMITS, TOO_MANY_INCIDENT_ATTACKS, TOO_MANY_THREAT_NODES, tooMany } from "../limits.js";
import { readAttacksIn } from "../scenario/attacks.js";
import { type Folder, readList } from "../scenario/named-files.js";
import { defined, type Value } from "../value.js";
import type { NodeSets } from "./node-sets.js";
import { readPacketMix } from "./packet-mix.js";
import { entriesOfTable, type ThreatEntry } from "./threat-rows.js";

const THREAT_KEYS = Object.keys(THREAT_FIELDS);
export const OPEN_KEYS = Object.keys(OPEN_THREAT_FIELDS).filter((key) => key !== "id");

/** Reads a scenario's `threats`, and the files that they name. */
export async function readThreats(value: Value, sets: NodeSets, folder: Folder): Promise<Threat[] | undefined> {
  const list = await readList(value, "threats", folder);
  if (!list) return undefined;
  const entries = list.source.isTable ? entriesOfTable(list) : entriesOf(list);
  const reader = new ThreatReader(sets);
  for (const entry of entries) {
    const attacks = entry.rows ? undefined : await readList(entry.item.at("attacks"), "attacks", folder);
    if (!reader.add(entry, attacks)) break;
  }
  return reader.threats.length > 0 ? reader.threats : undefined;
}

/** Reads threats that name no file, as a result carries them. */
export function readThreatList(list: Value, sets: NodeSets): Threat[] {
  const reader = new ThreatReader(sets);
  for (const entry of entriesOf(list)) if (!reader.add(entry, entry.item.at("attacks"))) break;
  return reader.threats;
}

function entriesOf(list: Value): ThreatEntry[] {
  return [...list.items()].flatMap((item) => (item.isMap(THREAT_KEYS) ? { item, id: item.at("id") } : []));
}

class ThreatReader {
  readonly threats: Threat[] = [];
  private readonly ids = new Set<string>();
  private readonly counts = { attacks: 0, nodes: 0 };

  constructor(private readonly sets: NodeSets) {}

  /** `attacks` is undefined where their file could not be read. Gives false once a limit is passed. */
  add(entry: ThreatEntry, attacks: Value | undefined): boolean {
    const { item, rows } = entry;
    const id = this.idOf(entry.id);
    const threat = rows
      ? { id, attacks: this.ofRows(rows) }
      : item.at("attacks").absent
        ? this.openThreat(id, item)
        : this.incident(id, item, attacks);
    this.threats.push(threat);
    if (isOpen(threat)) this.counts.nodes += threat.sources.length + threat.targets.length;
    else this.counts.attacks += threat.attacks.length;
    const excess = excessOf(this.threats.length, this.counts);
    if (excess) item.fault(excess);
    return !excess;
  }

  private idOf(value: Value): string {
    const id = value.absent ? value.fault("is missing. Give the threat a name.") : value.text();
    if (id === undefined) return "";
    if (this.ids.has(id)) value.fault(`the threat ${quoted(id)} is listed twice. Give each its own id.`);
    this.ids.add(id);
    return id;
  }

  private ofRows(rows: Value[]): Incident["attacks"] {
    rows[LIMITS.attacks]?.fault(tooMany("attacks"));
    return readAttacksIn(rows, this.sets);
  }

  private incident(id: string, item: Value, attacks: Value | undefined): Incident {
    const others = OPEN_KEYS.filter((key) => !item.at(key).absent);
    if (others.length > 0) item.at(others[0]).fault(bothKinds(id, others));
    if (attacks && (attacks.absent || (attacks.data as unknown[]).length === 0)) {
      const stated = item.at("attacks");
      const what = Array.isArray(stated.data) ? "the list is empty" : `${stated.shown} holds no attacks`;
      stated.fault(`${what}. Give the threat ${quoted(id)} one or more attacks, or remove it.`);
    }
    return { id, attacks: readAttacksIn(attacks?.items() ?? [], this.sets) };
  }

  private openThreat(id: string, item: Value): OpenThreat {
    if (OPEN_KEYS.every((key) => item.at(key).absent)) {
      item.fault(`the threat ${quoted(id)} is empty. Give it attacks, or else sources, targets and rate.`);
      return { id, sources: [], targets: [], rate: 0 };
    }
    const sources = this.sets.read(item.need("sources", "the nodes where the threat may enter"));
    const targets = this.sets.read(item.need("targets", "the nodes that the threat may be for"));
    const rate = item.need("rate", "the threat's whole rate, such as 400 Gbps").rate();
    const threat = { id, sources, targets, rate: rate ?? 0, ...readPacketMix(item, rate) };
    return defined(threat satisfies EveryField<OpenThreat>);
  }
}

export function bothKinds(id: string, openKeys: string[]): string {
  return `the threat ${quoted(id)} has both attacks and ${listed(openKeys)}. Keep either attacks, each with its own fields, or sources, targets and rate.`;
}

/** The limit that so many threats pass, if any. */
export function excessOf(threats: number, { attacks, nodes }: { attacks: number; nodes: number }): string | undefined {
  if (threats > LIMITS.threats) return tooMany("threats");
  if (attacks > LIMITS.incidentAttacks) return TOO_MANY_INCIDENT_ATTACKS;
  return nodes > LIMITS.threatNodes ? TOO_MANY_THREAT_NODES : undefined;
}

export function readSurvive(value: Value): 0 | 1 | undefined {
  if (value.absent) return undefined;
  const parsed = parseNumber(typeof value.data === "object" ? "" : String(value.data));
  const count = "value" in parsed ? parsed.value : Number.NaN;
  if (count === 0 || count === 1) return count === 1 ? 1 : 0;
  return value.fault(
    count > 1
      ? `${value.shown} is more losses than can be planned for. Give 0 or 1. Sites that fail together can share a riskGroup.`
      : `${value.shown} is not a number of lost sites. Give 0 or 1.`,
  );
}
