import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { chain, endless, launch, summaryIn, until } from "../testing/batch-scenarios.js";
import { folderWith, scrubplan } from "../testing/command.js";

test("batch ends with what cannot be protected, what is dearest and the sites relied on", () => {
  const cwd = folderWith({ "s.json": chain(30), "bad.yaml": "network: [" });
  const { status, stdout } = scrubplan(["batch", ".", "--each-target", "b,c", "--scale", "1,5", "--out", "o"], { cwd });
  expect(status).toBe(2);
  expect(stdout).toMatch(/^5 scenarios in .*: 3 optimal, 1 infeasible, 1 with bad input\./);
  expect(stdout).toMatch(/Cannot be protected\n {2}s\.to-b\.x5 \(Town B\): .*flood/);
  expect(stdout).toMatch(/No answer\n {2}bad: bad\.yaml:1/);
  expect(stdout).toMatch(/Dearest.*\n {2}s\.to-c\.x5 \(Town C\) +1,500 +15 +3/);
  expect(stdout).toMatch(/Sites most relied on.*\n {2}Town [A-C] \([a-c]\) +[23] of 3 +5/);
});

test("without --queue, no queue code is loaded, even if the environment names a queue", () => {
  const cwd = folderWith({ "s.json": chain() });
  const env = { ...process.env, NODE_DEBUG: "esm,module", SCRUBPLAN_QUEUE: "not a URL" };
  const { stdout, stderr } = scrubplan(["batch", "s.json", "--out", "o", "--json"], { cwd, env });
  expect(JSON.parse(stdout)).toMatchObject({ exitCode: 0, rows: [{ name: "s", cost: 300 }] });
  expect(stderr).toContain("commander");
  expect(stderr).not.toMatch(/node_modules.(bullmq|ioredis)/);
});

test.each([
  [["--scale", "1,000"], /numbers above 0/],
  [["--scale", "2,-1"], /numbers above 0/],
  [["--each-target", "t.yaml"], /before --each-target/],
  [["--queue"], /SCRUBPLAN_QUEUE/],
  [["--queu=redis://:s3cret@127.0.0.1"], /unknown option/],
  [["redis://:s3cret@127.0.0.1"], /Give it as --queue/],
])("batch refuses %j", (args, message) => {
  const options = { cwd: folderWith({ "s.json": chain() }), env: { ...process.env, SCRUBPLAN_QUEUE: "" } };
  const { status, stderr } = scrubplan(["batch", "s.json", "--out", "o", ...args], options);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toContain("s3cret");
});

test("Ctrl-C keeps the plans written so far, and none from the solve that it cut short", async () => {
  const cwd = folderWith({ "a.json": chain(), "b.json": endless() });
  const run = launch(["batch", ".", "--out", "o", "--method", "compact", "--threads", "1"], { cwd });
  await until(() => existsSync(join(cwd, "o/a.plan.json")));
  run.kill("SIGINT");
  expect(await run.ended).toBe(3);
  expect(run.stderr).toContain("again to resume");
  expect(summaryIn(join(cwd, "o")).map(({ status }) => status)).toEqual(["optimal", "not-run"]);
  expect(existsSync(join(cwd, "o/b.plan.json"))).toBe(false);
});
