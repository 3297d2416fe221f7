import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, scrubplan } from "../testing/command.js";
import { dataIn } from "../testing/report-page.js";

const scenario = {
  network: {
    nodes: [
      { id: "e", label: "Transit edge", exporters: ["192.0.2.1"] },
      { id: "v", label: "Web farm", prefixes: ["203.0.113.0/24"], resources: { cpu: 8 } },
    ],
    links: [{ from: "e", to: "v", bandwidth: "1 Gbps" }],
  },
  filters: [{ id: "xdp", capacity: "10 Gbps", cost: 300, uses: { cpu: 4 } }],
  attacks: "not-written-yet.csv",
};
const record = (exporter: string, gbps: number): string =>
  `${JSON.stringify({ sampler_address: exporter, sampling_rate: 1, dst_addr: "203.0.113.9", bytes: (gbps * 1e9) / 8 })}\n`;

function planned(flows: string) {
  const cwd = folderWith({ "s.json": scenario, "flows.jsonl": flows });
  const run = (line: string, env = {}) => scrubplan(line.split(" "), { cwd, env: { ...process.env, ...env } });
  const read = (name: string): string => readFileSync(join(cwd, name), "utf8");
  return { cwd, run, read, first: run("plan s.json --flows flows.jsonl --window 1 --out p.json") };
}

test("a plan from a flow export carries its attacks and its doubts to every command", () => {
  const { run, read, first } = planned(record("192.0.2.1", 12) + record("192.0.2.7", 108));
  const plan = JSON.parse(read("p.json"));
  expect(plan).toMatchObject({ attacks: [{ source: "e", target: "v", rate: 12_000 }], leftOutShare: 0.9 });
  expect(plan.warnings.join()).toContain("192.0.2.7");

  const verified = run("verify s.json p.json");
  expect(verified.stderr).toMatch(/192\.0\.2\.7[\s\S]*Using the 1 attack that p.json carries/);
  for (const { status, stdout } of [first, verified]) {
    expect(status).toBe(0);
    expect(stdout).toContain("90.00% of the flow export's traffic was left out");
    expect(stdout).toMatch(/Transit edge \(e\) → Web farm \(v\) +1 Gbps +12 Gbps/);
  }
  expect(JSON.parse(run("assess s.json p.json --json").stdout).targets).toMatchObject([{ attacked: 12_000, leak: 0 }]);
  expect(run("export s.json p.json --format csv").stdout).toContain("12000");

  expect(run("report s.json p.json --out r.html").status).toBe(0);
  const [{ statement, exposed }] = dataIn(read("r.html")).views;
  expect(statement.tone).toBe("caution");
  expect(statement.caveats.join()).toMatch(/90\.00%.*192\.0\.2\.7.*may fill 1 link/);
  expect(exposed).toEqual([{ from: 0, to: 1, bandwidth: 1000, load: 0, offered: 12_000 }]);

  const narrow = run("verify s.json p.json", { COLUMNS: "44" }).stdout;
  expect(Math.max(...narrow.split("\n").map(({ length }) => length))).toBeLessThanOrEqual(44);
  expect(narrow.split(/\s+/).sort()).toEqual(verified.stdout.split(/\s+/).sort());
});

test("an export with no known exporter is refused, and a quiet network is not", () => {
  const { cwd, first } = planned(record("192.0.2.7", 12));
  expect([first.status, existsSync(join(cwd, "p.json"))]).toEqual([2, false]);
  expect(first.stderr).toContain("192.0.2.7");
  const quiet = planned(record("192.0.2.1", 12).replace("203.0.113.9", "198.51.100.9"));
  expect(quiet.first.status).toBe(0);
  expect(JSON.parse(quiet.read("p.json"))).toMatchObject({ attacks: [], cost: 0, leftOutShare: 1 });
});
