// The script inside the page.
import type { ReportData } from "../data.js";
import { html, type Markup } from "../markup.js";
import { place, shortName } from "../names.js";
import { statementMarkup } from "../statement-markup.js";
import { answerTable, tables } from "../tables.js";
import { details } from "./details.js";
import { legend } from "./legend.js";
import { networkMap } from "./map.js";
import { type Choice, sceneOf } from "./scene.js";
import { sortBy } from "./sort.js";
import { applyTheme, followTheme } from "./theme.js";

function find<Found extends HTMLElement>(selector: string): Found {
  return document.querySelector(selector) as Found;
}

function fill(selector: string, markup: Markup): void {
  find(selector).innerHTML = markup.text;
}

function start(): void {
  const data: ReportData = JSON.parse(find("#data").textContent ?? "");
  const canvas = find<HTMLCanvasElement>("canvas");
  const chooser = find<HTMLSelectElement>("#attack");
  const [panel, tooltip] = [find("#details"), find("#tooltip")];
  const map = networkMap(canvas, data);
  let view = data.views[data.first];
  let choice: Choice = {};

  function choose(next: Choice, move: boolean): void {
    choice = next;
    const scene = sceneOf(data, view, choice);
    const hadFocus = panel.contains(document.activeElement);
    chooser.value = String(choice.attack ?? "");
    fill("#details", details(data, view, choice));
    fill("#legend", legend(data, view, scene));
    panel.scrollTop = 0;
    if (hadFocus) panel.focus({ preventScroll: true });
    map.show(scene);
    if (move) map.zoomTo(choice.node === undefined ? scene.focus : [choice.node]);
  }
  const chooseAttack = (value: string): void => choose(value === "" ? {} : { attack: Number(value) }, true);

  function open(index: string): void {
    view = data.views[Number(index)];
    for (const button of document.querySelectorAll<HTMLElement>("[data-view]")) {
      button.setAttribute("aria-pressed", String(button.dataset.view === index));
    }
    fill("#verdict", statementMarkup(view.statement, "h2"));
    fill("#answer", answerTable(data, view));
    fill("#tables", tables(data, view));
    choose(choice, false);
  }

  document.addEventListener("click", ({ target }) => {
    const button = (target as Element).closest("button");
    if (!button) return;
    const { attack, node, view: index, zoom, sort } = button.dataset;
    const inTable = button.closest("#answer, #tables") !== null;
    if (sort !== undefined) sortBy(button.parentElement as HTMLTableCellElement);
    if (index !== undefined) open(index);
    if (zoom !== undefined) map.press(zoom);
    if (attack !== undefined) chooseAttack(attack);
    if (node !== undefined) choose({ attack: inTable ? undefined : choice.attack, node: Number(node) }, true);
    if (inTable && sort === undefined) {
      find("#explorer").scrollIntoView({ block: "nearest" });
      panel.focus({ preventScroll: true });
    }
  });
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") choose({}, true);
    else if (event.target === canvas && map.press(event.key)) event.preventDefault();
  });
  chooser.addEventListener("change", () => chooseAttack(chooser.value));
  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    choose({ attack: choice.attack, node: map.nodeAt([offsetX, offsetY]) }, false);
  });
  canvas.addEventListener("pointermove", ({ offsetX, offsetY, buttons }) => {
    const node = buttons ? undefined : map.nodeAt([offsetX, offsetY]);
    tooltip.hidden = node === undefined;
    if (node === undefined) return;
    const filters = view.sites.find((site) => site.node === node)?.filters;
    fill("#tooltip", html`${place(data, node)}${filters && html`<br>${filters}`}`);
    tooltip.style.left = `${Math.max(0, Math.min(offsetX + 12, canvas.clientWidth - tooltip.offsetWidth - 4))}px`;
    tooltip.style.top = `${Math.max(0, offsetY - tooltip.offsetHeight - 8)}px`;
  });
  canvas.addEventListener("pointerleave", () => {
    tooltip.hidden = true;
  });

  const name = (node: number): string => shortName(data.network.nodes[node]);
  const options = data.attacks.map(
    ({ id, source, target }, index) => html`<option value="${index}">${id}: ${name(source)} → ${name(target)}</option>`,
  );
  fill("#attack", html`<option value="">All attacks</option>${options}`);
  const atFault = view.fault?.attacks;
  choose(atFault?.length === 1 ? { attack: atFault[0] } : {}, true);
  followTheme(find("#theme"), map.draw);
}

applyTheme();
document.addEventListener("DOMContentLoaded", start);
