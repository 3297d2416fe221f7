import type { FrontierBound } from "../../domain/results/assessment.js";
import { formatGap, formatNumber } from "../../domain/text/format.js";
import { LONG_SUM_ERROR } from "../../domain/tolerances.js";
import type { ReportData } from "./data.js";
import { html, type Markup } from "./markup.js";
import { shortRate } from "./short-rate.js";
import { numberColumn, rateColumn, table } from "./table.js";

export interface ChartBounds {
  bounds: FrontierBound[];
  /** Whether the bounds are proved, or only what a file states. */
  solved: boolean;
}

/** Round values from 0 to at least `most`. */
function ticksUpTo(most: number): number[] {
  if (!(most > 0)) return [0, 1];
  const magnitude = 10 ** Math.floor(Math.log10(most / 5));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude * 5 >= most) ?? 10);
  return Array.from({ length: Math.ceil(most / step - LONG_SUM_ERROR) + 1 }, (_, index) => index * step);
}

/** Cost against leak. Positions are percentages and points are buttons, so it fits any width and takes the keyboard. */
export function frontierChart({ views, first }: ReportData, { bounds, solved }: ChartBounds): Markup {
  const points = views.map((view, index) => ({ cost: 0, leak: 0, ...view.point, index }));
  const costs = ticksUpTo(Math.max(...points.map(({ cost }) => cost)));
  const leaks = ticksUpTo(Math.max(...points.map(({ leak }) => leak)));
  const x = (cost: number): string => ((100 * cost) / costs[costs.length - 1]).toFixed(2);
  const y = (leak: number): string => (100 - (100 * leak) / leaks[leaks.length - 1]).toFixed(2);
  // Steps, since a budget between two plans is only known to buy the cheaper one.
  const steps = points.map(({ cost, leak }, index) => (index ? `H${x(cost)}V${y(leak)}` : `M${x(cost)} ${y(leak)}`));
  const widest = costs[costs.length - 1];
  const floor = bounds.map(
    ({ cost = widest, leak }) => `V${y(Math.min(leak, leaks[leaks.length - 1]))}H${x(Math.min(cost, widest))}`,
  );
  const shade = bounds.length > 0 && html`<path class="bound" d="M0 100${floor}V100"/>`;
  const buttons = points.map(({ cost, leak, index }) => {
    const name = `Plan ${index + 1}: cost ${formatNumber(cost)}, leak at most ${shortRate(leak)}`;
    return html`<button class="point" data-view="${index}" style="left:${x(cost)}%;top:${y(leak)}%"
      aria-label="${name}" title="${name}" aria-pressed="${String(index === first)}">${index + 1}</button>`;
  });
  return html`<div class="frontier">
    <section><h2>Cost against leak</h2>
      <figure class="card chart">
        <figcaption>Worst-case leak</figcaption>
        <div class="plot">
          ${leaks.map((leak) => html`<div class="leak-tick" style="top:${y(leak)}%"><span>${shortRate(leak)}</span></div>`)}
          ${costs.map((cost) => html`<span class="cost-tick" style="left:${x(cost)}%">${formatNumber(cost)}</span>`)}
          <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">${shade}<path d="${steps}H100"/></svg>
          ${buttons}
        </div>
        <p>Cost</p>
        ${shade && html`<small><i class="key bound"></i>${solved ? "Proved:" : "The file states that"} no plan lies in the shaded area.</small>`}
      </figure>
    </section>
    ${table<(typeof points)[number]>({
      id: "plans",
      title: "Plans",
      rows: points,
      columns: [
        {
          name: "Plan",
          cell: ({ index }) =>
            html`<button class="link" data-view="${index}" aria-pressed="${String(index === first)}">Plan ${index + 1}</button>`,
        },
        numberColumn("Cost", ({ cost }) => cost),
        rateColumn("Leak", ({ leak }) => leak),
        {
          name: solved ? "Gap" : "Stated gap",
          cell: ({ gap }) => (gap === undefined ? "–" : formatGap(gap)),
          value: ({ gap = 1 }) => gap,
        },
      ],
    })}
  </div>`;
}
