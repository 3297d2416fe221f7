import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { HAS_NAMESPACES } from "../src/testing/agent/namespace.js";
import { ROOT } from "../src/testing/command.js";

describe.skipIf(!HAS_NAMESPACES)("the packet lab", () => {
  test("every trial goes as expected, and no namespace is left", { timeout: 300_000 }, () => {
    const { status, stdout, stderr } = spawnSync(join(ROOT, "lab/run"), { encoding: "utf8" });
    expect(status, stdout + stderr).toBe(0);
    expect(stdout.match(/\| yes \|$/gm)).toHaveLength(9);
    expect(existsSync("/run/netns/customer")).toBe(false);
  });

  // Even a script that failed to refuse would meet only an empty namespace.
  test.each(["sender.mjs", "main.mjs"])("%s refuses to run outside it", (script) => {
    const args = ["--net", "--mount", process.execPath, join(ROOT, "lab", script)];
    const { status, stdout, stderr } = spawnSync("unshare", args, { encoding: "utf8" });
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining("lab/run")]);
  });
});
