import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { optionalProgram, ROOT } from "../testing/command.js";

const ANALYZE = optionalProgram("systemd-analyze", "the check of the systemd units");

test.skipIf(!ANALYZE).each(["scrubplan.service", "scrubplan-agent.service"])("systemd finds no fault in %s", (unit) => {
  const { status, stderr } = spawnSync(ANALYZE, ["verify", join(ROOT, "deploy", unit)], { encoding: "utf8" });
  expect([status, stderr.split("\n").filter((line) => line.includes(unit))]).toEqual([0, []]);
});
