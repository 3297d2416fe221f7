import { readText, type TextFile } from "../text/decode.js";
import { graphOfAll } from "../topologies/formats.js";
import type { Topology } from "../topologies/graph.js";
import { oneOrMore, type Value } from "../value.js";
import { type Folder, readNamedFile } from "./named-files.js";

/** The network of `network.file`, grouped by `network.sites`. Undefined if there is none, or it cannot be read. */
export async function readNetworkFiles(network: Value, folder: Folder): Promise<Topology | undefined> {
  const [files, sites] = [network.at("file"), network.at("sites")];
  if (files.absent)
    return sites.absent ? undefined : sites.fault("groups the routers of network.file, and there is none. Name one.");
  const inputs: (TextFile | undefined)[] = [];
  for (const item of oneOrMore(files)) {
    if (item.absent) item.fault("is empty. Give the path of a file.");
    inputs.push(await readNamedFile(item, folder, (file) => readText(file, network.findings)));
  }
  if (inputs.length === 0) return files.fault("lists no file. Name one, or leave the key out.");
  if (!inputs.every((input) => input !== undefined)) return undefined;
  const graph = await graphOfAll(inputs, network.findings);
  return graph && !sites.absent ? (await import("./sites.js")).groupIntoSites(graph, sites) : graph;
}
