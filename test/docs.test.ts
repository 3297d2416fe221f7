// Runs the manual's examples. Each page gets a folder of its own that holds a copy of examples/.

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { COMMAND, folderWith, ROOT } from "../src/testing/command.js";

const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

describe.each(pages)("%s", (page) => {
  const text = readFileSync(join(ROOT, page), "utf8");
  const blocks = [...text.matchAll(/^```(\w+)(?: file=(\S+))?\n([\s\S]*?)^```$/gm)]
    .map(([, language, file, code]) => ({ language, file, code }))
    .filter(({ language, file }) => file || ["sh", "js", "ts"].includes(language));

  test("its links lead to files", () => {
    const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  if (blocks.length === 0) return;
  test("its examples run", () => {
    const cwd = folderWith();
    cpSync(join(ROOT, "examples"), join(cwd, "examples"), { recursive: true });
    const bin = join(cwd, "node_modules/.bin");
    mkdirSync(bin, { recursive: true });
    symlinkSync(COMMAND, join(bin, "scrubplan"));
    symlinkSync(ROOT, join(cwd, "node_modules/scrubplan"));
    const options = { cwd, encoding: "utf8", env: { ...process.env, PATH: bin + delimiter + process.env.PATH } };
    for (const { language, file, code } of blocks) {
      if (file) {
        writeFileSync(join(cwd, file), code);
        continue;
      }
      const [program, ...flags] = language === "sh" ? ["bash", "-ec"] : [process.execPath, "--input-type=module", "-e"];
      const script = language === "ts" ? transformSync(code, { loader: "ts" }).code : code;
      const { status, stderr } = spawnSync(program, [...flags, script], options);
      expect(status, `${code}\n${stderr}`).toBe(0);
    }
  });
});
