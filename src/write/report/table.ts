import { formatNumber } from "../../domain/text/format.js";
import { type Content, html, type Markup } from "./markup.js";
import { shortPacketRate, shortRate } from "./short-rate.js";

export interface Column<Row> {
  name: string;
  cell(row: Row): Content;
  /** What a numeric column is sorted by. Others are sorted by their text. */
  value?(row: Row): number;
}

export function rateColumn<Row>(name: string, value: (row: Row) => number): Column<Row> {
  return { name, value, cell: (row) => shortRate(value(row)) };
}

export function numberColumn<Row>(name: string, value: (row: Row) => number): Column<Row> {
  return { name, value, cell: (row) => formatNumber(value(row)) };
}

/** A column that is left out if no row has anything for it. */
export function optionalColumn<Row>(name: string, rows: Row[], cell: (row: Row) => Content): Column<Row> | false {
  return rows.some(cell) && { name, cell: (row) => cell(row) || "–" };
}

export function packetColumn<Row>(rows: Row[], packetsOf: (row: Row) => number | undefined): Column<Row> | false {
  const column = optionalColumn("Packets", rows, (row) => {
    const packets = packetsOf(row);
    return packets !== undefined && shortPacketRate(packets);
  });
  return column && { ...column, value: (row) => packetsOf(row) ?? 0 };
}

export interface Table<Row> {
  id: string;
  title: string;
  about?: string;
  rows: Row[];
  columns: (Column<Row> | false)[];
}

/** A titled table that the page's script can sort. One without rows is left out. */
export function table<Row>({ id, title, about, rows, ...rest }: Table<Row>): Markup {
  if (rows.length === 0) return html``;
  const columns = rest.columns.filter((column) => column !== false);
  const heading = ({ name, value }: Column<Row>): Markup =>
    html`<th scope="col"${value && html` class="numeric"`}><button data-sort>${name}</button></th>`;
  const cells = (row: Row): Markup[] =>
    columns.map(
      ({ name, cell, value }) =>
        html`<td data-name="${name}"${value && html` data-value="${value(row)}"`}>${cell(row)}</td>`,
    );
  return html`<section class="listing">
    <h2 id="${id}-title">${title} <small>${formatNumber(rows.length)}</small></h2>
    ${about && html`<p>${about}</p>`}
    <div class="card scroll"><table id="${id}" aria-labelledby="${id}-title">
      <thead><tr>${columns.map(heading)}</tr></thead>
      <tbody>${rows.map((row) => html`<tr>${cells(row)}</tr>`)}</tbody>
    </table></div>
  </section>`;
}
