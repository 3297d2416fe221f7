import { posix } from "node:path";
import { StringDecoder } from "node:string_decoder";
import { InputError } from "../../domain/errors.js";
import type { TableKind } from "../../domain/scenario-fields.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { refusal } from "../findings.js";
import { LIMITS, mostRows, TOO_MANY_VALUES, tooManyRows } from "../limits.js";
import { matchesMoreThan, piecesOf } from "../text/count.js";
import { type Attributes, checkTagCount, type XmlHandlers, xmlParser } from "../text/xml.js";
import { type Grid, HEADER_ROWS, type Row } from "./grid.js";
import { findHeader } from "./header.js";
import { builtInFormat, numberReaderFor } from "./number-formats.js";
import { type Shared, sheetHandlers, TextGatherer } from "./sheet.js";
import { openZip } from "./zip.js";

interface Sheet {
  name: string;
  part: string;
  hidden: boolean;
}

type Unpacker = (part: string) => Buffer | undefined;

/** Parses a part of the workbook, if it is there, until `done`. */
type PartReader = (part: string, handlers: XmlHandlers, done?: () => boolean) => boolean;

const CHUNK = 1 << 16;
const MOST_ELEMENTS = 100_000;
/** The end of a row that surely holds a value. */
const FILLED_ROW = /[^>]<\/(?:v|t><\/is)><\/c>(?:<c [^<>]{0,40}\/>){0,20}<\/row>/g;
const SHORTEST_ROW = "<row><c><v>1</v></c></row>".length;

/** Reads the sheet of an xlsx workbook that is called `wanted`, or else the one that holds this kind of table. */
export function parseWorkbook(bytes: Buffer, file: string, kind: TableKind, wanted: string | undefined): Grid {
  const unpack = unpacker(bytes, file);
  const readPart = partReader(unpack, file);
  const { sheets, shared } = openWorkbook(readPart, file);

  function gridOf({ name, part }: Sheet, onlyStart: boolean): Grid {
    const rows: Row[] = [];
    const handlers = sheetHandlers(shared, rows, ({ line }) => {
      if (!onlyStart && rows.length > mostRows(kind) + HEADER_ROWS) throw refusal(file, line, tooManyRows(kind));
    });
    readPart(part, handlers, () => onlyStart && rows.length > HEADER_ROWS);
    return { file, rows, sheet: name };
  }

  function checkRowCount(sheet: Sheet): void {
    const content = unpack(sheet.part);
    if (!content || content.length < SHORTEST_ROW * mostRows(kind)) return;
    const { cells } = shared;
    const header = findHeader(gridOf(sheet, true).rows, kind);
    shared.cells = cells;
    if (header && matchesMoreThan(mostRows(kind) + header.row + 1, FILLED_ROW, piecesOf(content, "<row")))
      throw refusal(file, undefined, tooManyRows(kind));
  }

  const visible = sheets.filter(({ hidden }) => !hidden);
  const named = (wanted ? sheets : visible).find(
    ({ name }) => name.trim().toLowerCase() === (wanted ?? kind).toLowerCase(),
  );
  const fitting = named
    ? [named]
    : wanted
      ? []
      : visible.length === 1
        ? visible
        : visible.filter((sheet) => holds(gridOf(sheet, true), kind));
  if (fitting.length === 1) {
    checkRowCount(fitting[0]);
    return gridOf(fitting[0], false);
  }
  const choices = fitting.length > 0 ? fitting : sheets;
  const cause = wanted
    ? `no sheet is called ${quoted(wanted)}`
    : `${fitting.length ? "several sheets have" : "no sheet has"} the columns of ${kind}`;
  const example = `${posix.basename(file)}#${choices[0].name}`;
  throw refusal(
    file,
    undefined,
    `${cause}. Choose among ${listed(choices.map(({ name }) => quoted(name)))} by a path such as ${quoted(example)}.`,
  );
}

/** Every table may have an id, and attacks have the two ends that links have. */
function holds({ rows }: Grid, kind: TableKind): boolean {
  const fits = (other: TableKind): boolean => findHeader(rows, other)?.missing.length === 0;
  const fuller: TableKind[] = kind === "nodes" ? ["links", "filters"] : kind === "links" ? ["attacks"] : [];
  return fits(kind) && !fuller.some(fits);
}

function unpacker(bytes: Buffer, file: string): Unpacker {
  const unzip = openZip(bytes, file);
  const unpacked = new Map<string, Buffer | undefined>();
  return (part) => {
    if (unpacked.has(part)) return unpacked.get(part);
    const content = unzip(part);
    if (content) checkTagCount(file, content.length, piecesOf(content, "<"));
    unpacked.set(part, content);
    return content;
  };
}

function partReader(unpack: Unpacker, file: string): PartReader {
  return (part, handlers, done) => {
    const content = unpack(part);
    if (!content) return false;
    const decoder = new StringDecoder(content[0] === 0xff ? "utf16le" : "utf8");
    const parser = xmlParser(file, handlers);
    try {
      for (let at = 0; at < content.length; at += CHUNK) {
        parser.write(decoder.write(content.subarray(at, at + CHUNK)));
        if (done?.()) return true;
      }
      parser.end();
    } catch (error) {
      if (!(error instanceof InputError) || !error.message.includes("not valid XML")) throw error;
      throw refusal(
        file,
        undefined,
        `is a damaged workbook: its part ${quoted(part)} is not valid XML. Save it again.`,
      );
    }
    return true;
  };
}

function openWorkbook(readPart: PartReader, file: string): { sheets: Sheet[]; shared: Shared } {
  /** The attributes of each element with one of these `paths`, such as "cellXfs/xf". */
  function elements(part: string, ...paths: string[]): Attributes[][] {
    const [found, parents]: [Attributes[][], string[]] = [paths.map(() => []), []];
    const open = (name: string, attributes: Attributes): void => {
      const count = found[paths.indexOf(`${parents.at(-1)}/${name}`)]?.push(attributes) ?? 0;
      if (count > MOST_ELEMENTS)
        throw refusal(file, undefined, "has over 100,000 sheets or styles. Copy the table to a new workbook.");
      parents.push(name);
    };
    readPart(part, { open, close: () => void parents.pop(), text: () => {} });
    return found;
  }

  function relations(folder: string, name: string): { id?: string; type: string; part: string }[] {
    return elements(posix.join(folder, "_rels", `${name}.rels`), "Relationships/Relationship")[0].map(
      ({ Id, Type = "", Target = "" }) => {
        return { id: Id, type: posix.basename(Type), part: posix.resolve("/", folder, Target).slice(1) };
      },
    );
  }

  const main = relations("", "").find(({ type }) => type === "officeDocument")?.part ?? "xl/workbook.xml";
  const related = main.endsWith(".xml") ? relations(posix.dirname(main), posix.basename(main)) : [];
  const parts = new Map(related.map((relation) => [relation.id, relation]));
  const [listedSheets = [], [calculation] = []] =
    related.length > 0 ? elements(main, "sheets/sheet", "workbook/calcPr") : [];
  const uncalculated = /^(1|true)$/.test(calculation?.fullCalcOnLoad ?? "");
  const sheets = listedSheets.flatMap((sheet) => {
    const relation = parts.get(sheet[Object.keys(sheet).find((key) => key.endsWith(":id")) ?? ""]);
    return relation?.type === "worksheet"
      ? { name: sheet.name ?? "", part: relation.part, hidden: /hidden/i.test(sheet.state ?? "") }
      : [];
  });
  if (sheets.length === 0)
    throw refusal(
      file,
      undefined,
      "is a zip file, but not an xlsx workbook with a sheet. Save the table as .xlsx or CSV.",
    );

  const partOf = (wanted: string): string => related.find(({ type }) => type === wanted)?.part ?? `xl/${wanted}.xml`;
  const [formats, styles] = elements(partOf("styles"), "numFmts/numFmt", "cellXfs/xf");
  const codes = new Map(formats.map(({ numFmtId, formatCode = "" }) => [numFmtId, formatCode.slice(0, 255)]));
  const numberReaders = styles.map(({ numFmtId }) =>
    numberReaderFor(codes.get(numFmtId) ?? builtInFormat(Number(numFmtId))),
  );

  const strings: string[] = [];
  const gatherer = new TextGatherer();
  readPart(partOf("sharedStrings"), {
    text: gatherer.add,
    open: (name) => gatherer.toggle(name, true),
    close(name) {
      if (name !== "si") gatherer.toggle(name, false);
      else if (strings.push(gatherer.take()) > LIMITS.values) throw refusal(file, undefined, TOO_MANY_VALUES);
    },
  });
  return { sheets, shared: { file, strings, numberReaders, cells: strings.length, uncalculated } };
}
