import { NODE_CLASSES } from "../../domain/recipe.js";
import type { Scenario } from "../../domain/scenario.js";
import { type YamlMap, yamlLine } from "./yaml-text.js";

const CLASSES = Object.entries(NODE_CLASSES);

interface ScenarioDocument {
  version: 1;
  network: { directed?: true; classes: Record<string, YamlMap>; nodes: YamlMap[]; links: YamlMap[] };
  filters: YamlMap[];
  attacks: YamlMap[];
  penalty?: number;
}

/** A scenario from `generate` as a document. It holds the whole network, so it can be moved and shared alone. */
export function drawnDocument({ directed, nodes, links, filters, attacks, penalty }: Scenario): ScenarioDocument {
  return {
    version: 1,
    network: {
      directed: directed || undefined,
      classes: Object.fromEntries(CLASSES.map(([name, resources]) => [name, { resources }])),
      nodes: nodes.map(({ id, label, lat, lon, resources }) => {
        return { id, label, lat, lon, class: CLASSES.find(([, { cpu }]) => cpu === resources.cpu)?.[0] };
      }),
      links: links.map(({ assured: _derived, ...link }) => link),
    },
    filters: filters.map((filter) => ({ ...filter })),
    attacks: attacks.map((attack) => ({ ...attack })),
    penalty,
  };
}

export function drawnYaml(scenario: Scenario, seed: number, draws: number): string {
  const { network, filters, attacks, penalty } = drawnDocument(scenario);
  const list = (key: string, items: YamlMap[], indent = ""): string[] => [
    `${indent}${key}:`,
    ...items.map((item) => `${indent}  - ${yamlLine(item)}`),
  ];
  return [
    `# Drawn by scrubplan generate, by the recipe of Haddad-Vanier and others (2019): seed ${seed}, draw ${draws}.`,
    "version: 1",
    penalty === undefined ? [] : `penalty: ${penalty}`,
    list("attacks", attacks),
    list("filters", filters),
    "network:",
    network.directed ? "  directed: true" : [],
    "  classes:",
    Object.entries(network.classes).map(([name, fields]) => `    ${name}: ${yamlLine(fields)}`),
    list("nodes", network.nodes, "  "),
    list("links", network.links, "  "),
    "",
  ]
    .flat()
    .join("\n");
}
