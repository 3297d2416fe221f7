// FastNetMon Advanced's web hook, and the text of Community's notify script, which is sent in the same form.
import { InputError } from "../../domain/errors.js";
import { groupBy } from "../../domain/group-by.js";
import { LEAST_PACKET_SIZE } from "../../domain/packets.js";
import { Findings } from "../../read/findings.js";
import { readPrefixes } from "../../read/scenario/addresses.js";
import { Value } from "../../read/value.js";
import { rangeOf } from "../address-ranges.js";
import type { Notice } from "../alerts.js";
import type { Network } from "../network.js";

/** An attack has a vector only if this share of its bytes is of that kind. */
const NEARLY_ALL = 0.9;
/** FastNetMon counts reflection floods as UDP too, so UDP and TCP as a whole name no vector of ours. */
const VECTORS = { syn: "incoming_syn_tcp_traffic", icmp: "incoming_icmp_traffic" };

/** A group of hosts gives one alert for each node that it spans, each with the whole rate. */
export function readFastNetMon(data: unknown, network: Network): Notice[] {
  const body = new Value(data, {}, new Findings());
  const action = body.need("action", "ban or unban").oneOf(["ban", "unban", "attack_status", "partial_block"]);
  const group = body.at("alert_scope").data === "hostgroup";
  const name = body.need(group ? "hostgroup_name" : "ip", "what is attacked");
  const addresses = readPrefixes(group ? body.need("hostgroup_networks", "the group's prefixes") : name) ?? [];
  const details = body.at("attack_details");
  const amount = (key: string): number => details.at(key).number(0, Number.MAX_SAFE_INTEGER) ?? 0;
  const [bytes, packets] = [amount("total_incoming_traffic"), amount("total_incoming_pps")];
  const vector = Object.entries(VECTORS).find(([, key]) => amount(key) >= NEARLY_ALL * bytes)?.[0];
  const id = `fastnetmon:${name.text()}`;
  body.findings.throwIfFaulty();

  // A host of ours that attacks others is no victim.
  if (action !== "unban" && details.at("attack_direction").data === "outgoing") return [];
  if (action !== "unban" && bytes === 0) {
    throw new InputError("attack_details.total_incoming_traffic is 0, as in a manual ban. Raise an alert with a rate.");
  }
  const packetSize = packets > 0 ? Math.max(LEAST_PACKET_SIZE, Math.floor(bytes / packets)) : undefined;
  return [...groupBy(addresses, (prefix) => network.ownerOf(rangeOf(prefix)))].map(([owner, address]) => ({
    id: group ? `${id}:${owner}` : id,
    fields: action === "unban" ? undefined : { address, rate: (bytes * 8) / 1e6, packetSize, vector },
  }));
}

/** `details` is what the script gets on its standard input. Rates below `leastMbps` are scaled up to it. */
export function communityHook(
  { ip, direction, action }: { ip: string; direction: string; action: string },
  details: string,
  leastMbps = 0,
): object {
  const stated = (label: string): number => Number(new RegExp(`^${label}: (\\d+)`, "im").exec(details)?.[1] ?? 0);
  const [mbps, packets] = [stated("Total incoming traffic"), stated("Total incoming pps")];
  // Its mbps are whole, rounded down, and in some releases of 2²⁰ bits.
  const bytes = mbps > 0 || packets > 0 ? ((mbps + 1) * 2 ** 20) / 8 : 0;
  const total = Math.max(bytes, (leastMbps * 1e6) / 8);
  const shareOf = (label: string): number => (packets > 0 ? stated(label) / packets : 0);
  return {
    ip,
    action,
    attack_details: {
      attack_direction: direction,
      total_incoming_traffic: total,
      total_incoming_pps: bytes > 0 ? (packets * total) / bytes : 0,
      [VECTORS.syn]:
        total * Math.min(shareOf("Incoming syn tcp pps"), (stated("Incoming syn tcp traffic") + 1) / (mbps + 1)),
      [VECTORS.icmp]:
        total * Math.min(shareOf("Incoming icmp pps"), (stated("Incoming icmp traffic") + 1) / (mbps + 1)),
    },
  };
}
