import { quoted } from "../../domain/text/numerals.js";
import { refusal } from "../findings.js";
import type { Identified } from "./capture.js";

interface Instance {
  first: Identified;
  links: Set<string>;
}

/**
 * A router's processes and VRFs may be different networks, with the same ids for different routers.
 * They are read together only where one has every link of the others.
 */
export function refuseDisagreeingInstances(nodes: Identified[]): void {
  const views = new Map<string, Map<string, Instance>>();
  for (const node of nodes) {
    if (node.links.length === 0) continue;
    const { file, viewer, listing, instance: name } = node.entry;
    if (listing.engineered) continue;
    const key = `${listing.protocol} ${viewer} ${file}`;
    const instances = views.get(key) ?? new Map<string, Instance>();
    const instance = instances.get(name) ?? { first: node, links: new Set() };
    views.set(key, instances.set(name, instance));
    for (const { id } of node.links) instance.links.add(id < node.id ? `${id} ${node.id}` : `${node.id} ${id}`);
  }
  for (const instances of views.values()) {
    const [largest, ...others] = [...instances.values()].sort((a, b) => b.links.size - a.links.size);
    const other = others.find(({ links }) => [...links].some((link) => !largest.links.has(link)));
    if (!other) continue;
    const [one, two] = [largest, other].map(({ first }) => first.entry).sort((a, b) => a.line - b.line);
    const command =
      two.listing.protocol === "OSPF" ? "show ip ospf PROCESS database router" : "show isis database detail";
    throw refusal(
      two.file,
      two.line,
      `the routing instances ${quoted(one.instance || "default")} and ${quoted(two.instance || "default")} have different links. Capture "${command}" for the one process and VRF that carries the traffic. If they are one network, save each in a file of its own, and list the files under network.file.`,
    );
  }
}
