import { existsSync, realpathSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import type { TableKind } from "../../domain/scenario-fields.js";
import { quoted } from "../../domain/text/numerals.js";
import { looksLikeJson, parseDocument } from "../documents/document.js";
import { type Findings, refusal } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import type { LateColumns } from "../tables/late-columns.js";
import { isUrl, NO_URLS, readBytes } from "../text/bytes.js";
import { decode, isZip, type TextFile } from "../text/decode.js";
import { isRecord, type Value } from "../value.js";

/** Where a scenario's paths lead from, or `false` where it may name no file. */
export type Folder = string | false;

/** Reads the file that `value` names, relative to `folder`. A file that is refused gives undefined and its faults. */
export async function readNamedFile<T>(
  value: Value,
  folder: Folder,
  read: (file: string) => Promise<T>,
  name = value.text(),
): Promise<T | undefined> {
  if (name === undefined) return undefined;
  if (folder === false)
    return value.fault(`${quoted(name)} names a file, and none may be read here. Give its content.`, "file-forbidden");
  if (isUrl(name)) return value.fault(`${quoted(name)} ${NO_URLS}`);
  // A scenario written on Windows may separate folders with backslashes.
  const [file, fromWindows] = [name, name.replaceAll("\\", "/")].map((path) => pathFrom(folder, path));
  const found = [file, fromWindows].find((path) => existsSync(path));
  if (found) return value.findings.attempt(() => read(found));
  return value.fault(
    `there is no file "${file.slice(0, 1000)}". Give its path relative to the scenario.`,
    "unreadable-file",
  );
}

/** The list at `value`, or in the file that it names. Undefined if it cannot be read. */
export async function readList(
  value: Value,
  kind: TableKind,
  folder: Folder,
  late?: LateColumns,
): Promise<Value | undefined> {
  const [, path, sheet] =
    (typeof value.data === "string" && /^(.+\.xls[xm])#(.+)$/i.exec(value.data.slice(0, 5000))) || [];
  const named = typeof value.data === "string" && !value.absent;
  const list = named
    ? await readNamedFile(value, folder, (file) => readListFile(file, kind, sheet, value, late), path)
    : value;
  if (!list || list.absent) return list;
  if (!Array.isArray(list.data))
    return list.fault(`${list.shown} is not a list. Start each entry with "- ", or give the path of a table.`);
  // A table has been held to its own limit, which for threats is higher.
  return list.data.length > LIMITS[kind] && !list.source.isTable ? list.fault(tooMany(kind)) : list;
}

async function readListFile(
  file: string,
  kind: TableKind,
  sheet: string | undefined,
  { findings }: Value,
  late: LateColumns | undefined,
): Promise<Value> {
  const input = await textOrWorkbook(file, findings);
  if (Buffer.isBuffer(input) || !isDocument(file, input.text)) {
    const { tableAsList } = await import("../tables/table.js");
    const grid = Buffer.isBuffer(input)
      ? (await import("../tables/workbook.js")).parseWorkbook(input, file, kind, sheet)
      : (await import("../tables/delimited.js")).parseDelimited(input, kind);
    return tableAsList(grid, kind, findings, late);
  }
  const document = parseDocument(input, findings);
  if (Array.isArray(document.data)) return document;
  const holder = [document, document.at("network")].find(({ data }) => isRecord(data) && Object.hasOwn(data, kind));
  if (holder) return holder.at(kind);
  throw refusal(file, undefined, `holds neither a list nor the key "${kind}". Give it one of them.`);
}

/** The bytes of a text are let go before it is parsed. */
async function textOrWorkbook(file: string, findings: Findings): Promise<TextFile | Buffer> {
  const bytes = await readBytes(file);
  return isZip(bytes) ? bytes : decode(bytes, file, findings);
}

function isDocument(file: string, text: string): boolean {
  if (/\.(json|ya?ml)(\.gz)?$/i.test(file)) return true;
  if (/\.[ct]sv(\.gz)?$/i.test(file)) return false;
  return looksLikeJson(text) || /^(---|- |(nodes|links|filters|attacks|threats):)/m.test(text.slice(0, 1000));
}

/** As the system reads it: ".." from a linked folder leads to the parent of its target. */
function pathFrom(folder: string, path: string): string {
  if (isAbsolute(path)) return path;
  const joined = join(folder, path);
  if (!path.includes("..") || !existsSync(folder)) return joined;
  const real = join(realpathSync(folder), path);
  return real === resolve(joined) || !existsSync(real) ? joined : real;
}
