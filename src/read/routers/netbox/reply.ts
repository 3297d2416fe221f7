// The saved reply of /api/circuits/circuits/: one page, several pages, or just their results.
import { formatNumber } from "../../../domain/text/format.js";
import { quoted } from "../../../domain/text/numerals.js";
import { type Findings, refusal } from "../../findings.js";
import { LIMITS } from "../../limits.js";
import type { TextFile } from "../../text/decode.js";
import type { Topology } from "../../topologies/graph.js";
import { isRecord } from "../../value.js";
import { jsonAt } from "../json-documents.js";
import { type Circuit, circuitTopology, type End, ONLY_CIRCUITS } from "./circuits.js";

const ENDPOINT = "Save the reply of /api/circuits/circuits/, without brief or fields.";

export function parseNetboxReply({ file, text }: TextFile, findings: Findings): Topology {
  const refuse = (message: string): Error => refusal(file, undefined, message);
  const lines = text.replaceAll("\u00a0", " ").split("\n");
  const documents: unknown[][] = [];
  for (let index = 0; index < lines.length; index++) {
    if (lines[index].trim() === "") continue;
    const found = jsonAt(lines, index, file);
    if (found.documents.length === 0)
      throw refusal(file, index + 1, `${quoted(lines[index].trim())} is not JSON. Keep only NetBox's reply.`);
    documents.push(found.documents.flat());
    index = found.last;
  }

  const circuits = new Map<unknown, Circuit>();
  let [total, paged, last] = [0, false, false];
  for (const document of documents.flat()) {
    const page = isRecord(document) && Array.isArray(document.results) ? document : undefined;
    if (typeof page?.count === "number") total = Math.max(total, page.count);
    if (page) [paged, last] = [true, last || !page.next];
    for (const item of (page?.results ?? [document]) as unknown[]) {
      if (!isRecord(item) || !("termination_a" in item && "termination_z" in item))
        throw refuse(`holds something that is not a circuit with its two terminations. ${ONLY_CIRCUITS} ${ENDPOINT}`);
      // Pages overlap when a circuit is added between two requests.
      circuits.set(item.id ?? item, circuitOf(item, refuse));
    }
  }
  if (circuits.size < total || (paged && !last)) {
    throw refuse(
      `lacks a page: it has ${formatNumber(circuits.size)} of ${total > circuits.size ? formatNumber(total) : "the"} circuits. Ask with ?limit=0, and if the reply has a "next", add each next page to this file.`,
    );
  }
  if (paged && total === 0 && circuits.size > 0)
    findings.warn(file, "gives no count, so a missing page would go unseen. Ask with ?limit=0, and without start.");
  return circuitTopology([...circuits.values()], file, findings);
}

function circuitOf(item: Record<string, unknown>, refuse: (message: string) => Error): Circuit {
  const cid = typeof item.cid === "string" ? item.cid : "";
  const terminations = [item.termination_a, item.termination_z].filter((each) => each !== null);
  if (!terminations.every(isRecord)) throw refuse(`the circuit ${quoted(cid)} does not say where it ends. ${ENDPOINT}`);
  const speeds = terminations.map(({ port_speed: down, upstream_speed: up }) => {
    const kilobits = [down ?? 0, up ?? 0].map((each) =>
      typeof each === "string" && /^\d+$/.test(each) ? Number(each) : each,
    );
    if (!kilobits.every((each): each is number => typeof each === "number" && each >= 0))
      throw refuse(`the circuit ${quoted(cid)} has a port speed that is not a number of kbit/s. ${ENDPOINT}`);
    return kilobits[0] > 0 ? Math.min(Math.max(...kilobits) / 1e3, LIMITS.number) : Infinity;
  });
  // No more gets through than the slower of its two ports carries.
  const slower = Math.min(...speeds);
  return { cid, ends: terminations.map(endOf), bandwidth: slower < Infinity ? slower : undefined };
}

/** Since NetBox 4.2 a termination has a type, and before it a site or a provider network. */
function endOf({
  termination,
  termination_type: type,
  site,
  provider_network,
}: Record<string, unknown>): End | undefined {
  const place = termination ?? site ?? provider_network;
  const name = isRecord(place) ? (place.name ?? place.display) : undefined;
  if (!isRecord(place) || typeof name !== "string" || name.trim() === "") return undefined;
  const older = place === provider_network ? "providernetwork" : "site";
  const kind = typeof type === "string" ? type.slice(type.indexOf(".") + 1) : older;
  return { kind, name: name.trim(), number: typeof place.id === "number" ? place.id : undefined };
}
