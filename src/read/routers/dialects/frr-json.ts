// show ip ospf database router json, and network json, on FRR.
import { LIMITS, TOO_DEEP } from "../../limits.js";
import { isRecord } from "../../value.js";
import { type Capture, IPV4, ospfLan } from "../capture.js";

const textOf = (data: unknown): string => (typeof data === "string" ? data : "");
const valuesOf = (data: unknown): unknown[] => (typeof data === "object" && data ? Object.values(data) : []);

/** Releases nest the LSAs differently, by VRF and by area, so they are looked for at any depth. */
export function readFrrJson(capture: Capture, data: unknown, depth = 0): void {
  if (typeof data !== "object" || data === null) return;
  if (depth > LIMITS.depth) throw capture.refusal(TOO_DEEP);
  if (isRecord(data)) {
    if (Array.isArray(data.levels)) {
      throw capture.refusal(
        'this is IS-IS as JSON, in which FRR before 10.1 loses LSPs and neighbours. Save the text of "show isis hostname" and "show isis database detail".',
      );
    }
    if (typeof data.lsaType === "string") return void readLsa(capture, data);
    if (typeof data.vrfName === "string") capture.vrf = `VRF ${data.vrfName}`;
    if (typeof data.ospfInstance === "number") capture.process = String(data.ospfInstance);
  }
  for (const [key, inner] of Object.entries(data)) {
    if (IPV4.test(key)) capture.startListing("OSPF", key);
    readFrrJson(capture, inner, depth + 1);
  }
}

function readLsa(capture: Capture, lsa: Record<string, unknown>): void {
  const text = textOf(lsa.linkStateId);
  if (lsa.lsaType === "network-LSA") {
    capture.startEntry("OSPF", { kind: "network", name: ospfLan(text) });
    // Older releases misspell the key.
    for (const router of valuesOf(lsa.attachedRouters ?? lsa.attchedRouters))
      if (isRecord(router)) capture.startAdjacency({ text: textOf(router.attachedRouterId) });
  } else if (lsa.lsaType === "router-LSA") {
    const links = valuesOf(lsa.routerLinks).filter(isRecord);
    const border = typeof lsa.flags === "number" && lsa.flags % 2 === 1;
    const statedLinks = typeof lsa.numOfLinks === "number" ? lsa.numOfLinks : undefined;
    capture.startEntry("OSPF", { kind: "router", name: { text }, border, statedLinks, seenLinks: links.length });
    for (const link of links) {
      const { linkType, neighborRouterId, designatedRouterAddress: lan, routerInterfaceAddress, tos0Metric } = link;
      if (/stub/i.test(textOf(linkType))) continue;
      capture.startAdjacency(lan ? ospfLan(textOf(lan)) : { text: textOf(neighborRouterId) });
      if (typeof routerInterfaceAddress === "string") capture.describeLink({ local: routerInterfaceAddress });
      if (typeof tos0Metric === "number" && tos0Metric >= 0) capture.describeLink({ metric: tos0Metric });
    }
  }
}
