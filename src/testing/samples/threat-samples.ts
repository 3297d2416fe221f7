import { join } from "node:path";
import { readScenario } from "../../read/scenario.js";
import { folderWith } from "../command.js";

/** Two borders and two customers around a hub, with room for any plan. */
export const STAR = {
  network: {
    classes: { border: { match: "in*" }, customer: {}, spare: {} },
    defaults: { class: "customer", resources: { cpu: 64 }, bandwidth: "100G" },
    nodes: [
      { id: "in1", label: "New York" },
      { id: "in2", label: "Washington, DC" },
      { id: "hub", class: "border" },
      { id: "x" },
      { id: "y" },
    ],
    links: ["in1", "in2", "x", "y"].map((to) => ({ from: "hub", to })),
  },
  filters: [{ id: "xdp", capacity: "10G", cost: 1, uses: { cpu: 1 } }],
};
export const OPEN = { id: "t", sources: ["in1"], targets: ["x"], rate: 8000 };
export const FLOOD = { source: "in1", target: "x", rate: 8000 };
export const COUNTING = [{ ...STAR.filters[0], packets: "5 Mpps" }];

/** Reads the star with some keys replaced, from a folder that also holds `files`. */
export function starWith(keys, files = {}) {
  const text = JSON.stringify({ ...STAR, ...keys }, null, 1);
  return readScenario(join(folderWith({ "s.json": text, ...files }), "s.json"));
}
