import type { Statement } from "./data.js";
import { html, type Markup } from "./markup.js";

const SIGNS = { good: "✓", caution: "!", bad: "✕" };

/** The verdict of the whole page has the heading `h1`, and that of one plan of a frontier `h2`. */
export function statementMarkup(
  { tone, status, sentence, notes, caveats = [], figures }: Statement,
  heading: "h1" | "h2",
): Markup {
  const tiles = figures.map(
    ({ name, value, detail }) =>
      html`<div class="card"><dt>${name}</dt><dd>${value}${detail && html`<small>${detail}</small>`}</dd></div>`,
  );
  return html`<p class="status ${tone}"><span aria-hidden="true">${SIGNS[tone]}</span>${status}</p>
    <${heading} class="sentence">${sentence.replace(/ (?=[kMGT]?bps)/g, "\u00a0")}</${heading}>
    <p class="notes">${notes.join(" ")}</p>
    ${caveats.length > 0 && html`<ul class="caveats" aria-label="What is not promised">${caveats.map((caveat) => html`<li>${caveat}</li>`)}</ul>`}
    ${tiles.length > 0 && html`<dl class="figures">${tiles}</dl>`}`;
}
