import { strToU8, zipSync } from "fflate";

/** An xlsx file with one sheet. A cell is text, a number, [number, format] or { formula, value }. */
export function workbook(rows, options) {
  return workbookOf({ Data: rows }, [], options);
}

/** An xlsx file from the rows of each sheet, by name. `merges` are ranges, and `byScript` asks for a calculation. */
export function workbookOf(sheets, hidden = [], { merges = [], byScript = false } = {}) {
  const merged = `<mergeCells>${merges.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells>`;
  const calculation = `<calcPr${byScript ? ' fullCalcOnLoad="1"' : ""}/>`;
  const formats = ["General"];
  const cell = (value) => {
    if (typeof value === "string") return `<c t="inlineStr"><is><t>${value}</t></is></c>`;
    if (value.formula) return `<c><f>${value.formula}</f><v>${value.value}</v></c>`;
    return Array.isArray(value)
      ? `<c s="${formats.push(value[1]) - 1}"><v>${value[0]}</v></c>`
      : `<c><v>${value}</v></c>`;
  };
  const names = Object.keys(sheets);
  const parts = names.map((name, id) => {
    const rows = sheets[name].map((row) => `<row>${row.map(cell).join("")}</row>`).join("");
    return [`xl/${id}.xml`, strToU8(`<worksheet><sheetData>${rows}</sheetData>${merged}</worksheet>`)];
  });
  const state = (name) => (hidden.includes(name) ? "hidden" : "visible");
  const list = names.map((name, id) => `<sheet name="${name}" state="${state(name)}" r:id="${id}"/>`).join("");
  const links = names.map((_, id) => `<Relationship Id="${id}" Type="x/worksheet" Target="${id}.xml"/>`).join("");
  const codes = formats.map((code, id) => `<numFmt numFmtId="${164 + id}" formatCode='${code}'/>`).join("");
  const styles = formats.map((_, id) => `<xf numFmtId="${164 + id}"/>`).join("");
  return zipSync({
    "xl/workbook.xml": strToU8(`<workbook><sheets>${list}</sheets>${calculation}</workbook>`),
    "xl/_rels/workbook.xml.rels": strToU8(`<Relationships>${links}</Relationships>`),
    "xl/styles.xml": strToU8(`<styleSheet><numFmts>${codes}</numFmts><cellXfs>${styles}</cellXfs></styleSheet>`),
    ...Object.fromEntries(parts),
  });
}
