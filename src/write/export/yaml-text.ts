import { printable } from "../terminal-text.js";

/** Users' text as a YAML scalar on one line, which YAML 1.1 and 1.2 both read back as the same text. */
export function yamlText(text: string): string {
  const plain = /^[a-z][\w./-]*$/i.test(text) && !/^(y|n|yes|no|on|off|true|false|null|e[-\d]+)$/i.test(text);
  if (plain) return text;
  if (/^[ -&(-~]*$/.test(text) && text.includes('"')) return `'${text}'`;
  return printable(JSON.stringify(text)).replace(
    /[\ufeff\ufffe\uffff]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16)}`,
  );
}

type YamlValue = string | number | boolean | undefined | YamlMap | (YamlMap | string)[];
export interface YamlMap {
  [key: string]: YamlValue;
}

/** A map in block style. Absent values and empty maps are left out. */
export function yamlBlock(map: YamlMap, indent = ""): string {
  const entries = Object.entries(map).map(([name, value]) => {
    const key = `${indent}${yamlText(name)}:`;
    if (value === undefined) return "";
    if (typeof value !== "object") return `${key} ${typeof value === "string" ? yamlText(value) : value}\n`;
    const itemText = (item: YamlMap | string): string =>
      typeof item === "string" ? `${yamlText(item)}\n` : yamlBlock(item, `${indent}    `).trimStart();
    const body = Array.isArray(value)
      ? value.map((item) => `${indent}  - ${itemText(item)}`).join("")
      : yamlBlock(value, `${indent}  `);
    return body && `${key}\n${body}`;
  });
  return entries.join("");
}

/** A map on one line. */
export function yamlLine(map: YamlMap): string {
  const text = (value: YamlValue): string => {
    if (typeof value !== "object") return typeof value === "string" ? yamlText(value) : String(value);
    return Array.isArray(value) ? `[${value.map(text).join(", ")}]` : yamlLine(value);
  };
  const entries = Object.entries(map).filter(([, value]) => value !== undefined);
  return `{ ${entries.map(([key, value]) => `${yamlText(key)}: ${text(value)}`).join(", ")} }`;
}
