import type { NetworkData, NodeData, ReportData } from "./data.js";
import { html, type Markup } from "./markup.js";

const LONGEST_NAME = 28;

/** A name for the map and for headings, which tells the node from its namesakes. */
export function shortName({ id, label, namesakes }: NodeData): string {
  const cut = (text: string): string =>
    [...text].length > LONGEST_NAME ? `${[...text].slice(0, LONGEST_NAME - 1).join("")}…` : text;
  return label && namesakes ? `${cut(label)} (${cut(id)})` : cut(label ?? id);
}

/** The whole label, and beside it the id that the files use. */
export function place({ network }: ReportData, index: number): Markup {
  const { id, label = id } = network.nodes[index];
  return html`<bdi>${label}</bdi>${label.toLowerCase() !== id.toLowerCase() && html` <small>${id}</small>`}`;
}

export function nodeButton(data: ReportData, index: number): Markup {
  return html`<button class="link" data-node="${index}">${place(data, index)}</button>`;
}

export function attackButton({ attacks }: ReportData, index: number): Markup {
  return html`<button class="link" data-attack="${index}">${attacks[index].id}</button>`;
}

/** Where an attack enters, in a few words. */
export function sourceName({ nodes }: NetworkData, sources: number[]): string {
  return sources.length > 1 ? `Any of ${sources.length} sources` : shortName(nodes[sources[0]]);
}
