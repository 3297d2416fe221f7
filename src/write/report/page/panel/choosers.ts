import { type CaseChoice, firstCase } from "../../cases/case-view.js";
import { lossName, threatName } from "../../cases/case-words.js";
import type { ReportData, View } from "../../data.js";
import { html, type Markup } from "../../markup.js";
import { shortName, sourceName } from "../../names.js";
import { collator } from "../sort.js";

/** What the reader has asked for. It outlasts a change of threat or plan, so a loss is named by a site. */
export interface CaseWish {
  threat?: number;
  /** Absent for the loss that hurts most. */
  lost?: number | "nothing";
}

export function caseFor(view: View, { threat = firstCase(view).threat, lost }: CaseWish): CaseChoice {
  const { standing } = view;
  if (!standing) return { threat };
  if (lost === undefined) return { threat, loss: standing.threats[threat]?.worstLoss };
  const loss = standing.losses.findIndex((nodes) => nodes.includes(lost as number));
  return { threat, loss: loss < 0 ? undefined : loss };
}

export function threatOptions({ threats = [] }: ReportData): Markup {
  return html`${threats.map((threat, index) => html`<option value="${index}">${threatName(threat)}</option>`)}`;
}

/** By name, after the loss that hurts most. */
export function lossOptions(data: ReportData, { standing }: View, { threat, loss }: CaseChoice): Markup {
  const worst = standing?.threats[threat]?.worstLoss;
  const options = (standing?.losses ?? [])
    .map((lost, index) => ({ index, site: lost[0], name: lossName(data, lost) }))
    .sort((a, b) => Number(b.index === worst) - Number(a.index === worst) || collator.compare(a.name, b.name))
    .map(
      ({ index, site, name }) =>
        html`<option value="${site}"${index === loss && " selected"}>${name}${index === worst && " (the worst)"}</option>`,
    );
  return html`<option value="nothing">Nothing</option>${options}`;
}

export function attackOptions({ attacks, network }: ReportData): Markup {
  const options = attacks.map(
    ({ id, sources, target }, index) =>
      html`<option value="${index}">${id}: ${sourceName(network, sources)} → ${shortName(network.nodes[target])}</option>`,
  );
  return html`<option value="">All attacks</option>${options}`;
}
