import type { Findings } from "../findings.js";
import type { TextFile } from "../text/decode.js";
import { Capture, type Rule } from "./capture.js";
import { CISCO_ISIS } from "./dialects/cisco-isis.js";
import { CISCO_OSPF } from "./dialects/cisco-ospf.js";
import { FRR_ISIS } from "./dialects/frr-isis.js";
import { readFrrJson } from "./dialects/frr-json.js";
import { ISIS_HOSTNAMES } from "./dialects/isis-hostnames.js";
import { JUNOS_ISIS } from "./dialects/junos-isis.js";
import { JUNOS_OSPF } from "./dialects/junos-ospf.js";
import { JUNOS_TED } from "./dialects/junos-ted.js";
import { jsonAt, opensJson } from "./json-documents.js";
import { endsAtPager, screenLines } from "./terminal.js";

/** No line that we read is longer, and patterns are slow on lines that are. */
const LONGEST_LINE = 400;
const FILTERED = /\bda\w*\b.*\|\s*(?:i|inc\w*|e|ex\w*|b|beg\w*|sec\w*|e?grep|match|find|last|head|tail)\s/;

function prompt(capture: Capture, viewer: string, command: string): void {
  capture.endListing();
  Object.assign(capture, { viewer, process: "", vrf: "" });
  if (FILTERED.test(command) && /isis|ospf|ted/.test(command))
    capture.findings.warn(
      `${capture.file}:${capture.line}`,
      "the command's output is filtered, so links may be missing. Capture all of it.",
    );
}

/** It starts as a neighbour or an LSP does, and fits no rule. */
function damaged(capture: Capture, line: string): void {
  if (capture.entry && capture.entry.kind !== "") throw capture.damaged(line);
}

/** The first rule that fits a line takes it. A line that none fits says nothing about links. */
const RULES: Rule[] = [
  [/^([\w@./:~-]+)(?:\([\w-]+\))?[#>$](.*)/, prompt],
  ...JUNOS_ISIS,
  ...CISCO_ISIS,
  ...FRR_ISIS,
  ...ISIS_HOSTNAMES,
  ...CISCO_OSPF,
  ...JUNOS_OSPF,
  ...JUNOS_TED,
  [
    /^((?:Metric: .*\bIS\b|(?:Extended|IS|MT) Reachability:|(?:Extended|MtExtend) IS\s*:|IS (?:extended )?neighbor:|To: |id \d|\S+\.[\da-fA-F]{2}-[\da-fA-F]{2}\s).*)/,
    damaged,
  ],
];
/** Most lines fit no rule, which one pattern finds out sooner than many. */
const ANY_RULE = new RegExp(RULES.map(([{ source }]) => source).join("|"));

/** Reads a log of any vendor's commands, in any order. */
export function readCapture({ file, text }: TextFile, findings: Findings): Capture {
  const capture = new Capture(file, findings);
  const lines = screenLines(text);
  capture.unendedLine = lines.length;
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    if (line === "") continue;
    capture.line = index + 1;
    const take = capture.takeNextLine;
    capture.takeNextLine = undefined;
    take?.(line);
    if (opensJson(line)) {
      const { documents, last } = jsonAt(lines, index, file);
      for (const document of documents) readFrrJson(capture, document);
      capture.endListing();
      index = last;
    } else if (line.length <= LONGEST_LINE && ANY_RULE.test(line)) applyRule(capture, line);
  }
  if (endsAtPager(text) || capture.takeNextLine)
    findings.warn(file, "is cut short: it ends in the middle of the output. Turn paging off, and capture it again.");
  return capture;
}

function applyRule(capture: Capture, line: string): void {
  for (const [pattern, act] of RULES) {
    const match = pattern.exec(line);
    if (match) return void act(capture, ...match.slice(1));
  }
}
