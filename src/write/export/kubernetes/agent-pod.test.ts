import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Deployment } from "kubernetes-models/apps/v1";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { exportPlan } from "../../../api/export.js";
import { stubService } from "../../../testing/agent/stub-service.js";
import { COMMAND, folderWith } from "../../../testing/command.js";
import { freePort } from "../../../testing/redis.js";

const SITE = "--a $(HOME)\n#b";
const SERVICE = "https://service.invalid:8750";

async function exported({ image, rate = 10, ...options }) {
  const scenario = {
    directed: false,
    nodes: [{ id: SITE, resources: { cpu: 8 } }],
    links: [],
    filters: [{ id: "box", capacity: 100, cost: 1, image, uses: { cpu: 1 } }],
    attacks: [{ id: "flood", source: SITE, target: SITE, rate }],
  };
  const plan = {
    placements: [{ node: SITE, filter: "box", count: 2 }],
    quotas: [{ node: SITE, attack: "flood", rate }],
  };
  const result = await exportPlan(scenario, plan, { format: "kubernetes", service: SERVICE, ...options });
  const deployment = parse(result.text, { version: "1.1" });
  new Deployment(deployment).validate();
  return { ...result, containers: deployment.spec.template.spec.containers };
}

test("other quotas give the same manifests, which promise no leak and name the Secret that they need", async () => {
  const [first, second] = [await exported({ rate: 10 }), await exported({ rate: 150 })];
  expect([second.text, second.leak]).toEqual([first.text, undefined]);
  expect(first.text).toContain(`SECRET is ${first.containers[0].env[0].valueFrom.secretKeyRef.name} for`);
});

test("without --agent-image, the image is a placeholder that is marked and warned of", async () => {
  const [without, given] = [await exported({}), await exported({ agentImage: "registry.example/agent:1" })];
  expect(without.containers[0].image).toMatch(/^placeholder\.invalid\//);
  expect([without.text, without.warnings[0]]).toEqual(
    [/# PLACEHOLDER/, /deploy\/Dockerfile/].map((text) => expect.stringMatching(text)),
  );
  expect(given.text + given.warnings).not.toMatch(/placeholder/i);
});

test("where a filter has no image, the agent filters with nftables, on the filter's resources", async () => {
  expect((await exported({ alsoDrop: ["ntp", "DNS"] })).containers).toMatchObject([
    {
      args: expect.arrayContaining(["--driver=nftables", "--also-drop=ntp,dns"]),
      resources: { requests: { cpu: "1" } },
      securityContext: { capabilities: { add: ["NET_ADMIN"] } },
    },
  ]);
});

test("the sidecar's arguments start an agent that writes the filter's file and answers the probes", async () => {
  const limits = [{ target: "shop", prefixes: ["203.0.113.0/24"], siteMbps: 2, replicaMbps: 1 }];
  const service = await stubService({ filters: [{ filter: "box", count: 2, limits }] });
  const [filter, agent] = (await exported({ image: "box:1", service: service.url, check: "test $(echo 1) = 1" }))
    .containers;
  const [file, port] = [join(folderWith(), "limits.json"), await freePort()];
  // As a kubelet would pass them, but with a path and a port that a test may use.
  const args = agent.args.map((arg) =>
    arg
      .replace(/\$(\$|\(\w+\))/g, (_, rest) => (rest === "$" ? "$" : "expanded"))
      .replace(filter.env[0].value, file)
      .replace(`=:${agent.readinessProbe.httpGet.port}`, `=127.0.0.1:${port}`),
  );
  const child = spawn(process.execPath, [COMMAND, ...args], {
    env: { [agent.env[0].name]: "secret" },
    stdio: "ignore",
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  await vi.waitFor(() => expect(service.acks[0]).toMatchObject({ filter: "box", revision: 1 }), { timeout: 60_000 });
  expect(service.requests[0].url).toBe(`/api/v1/sites/${encodeURIComponent(SITE)}/limits`);
  expect(JSON.parse(readFileSync(file, "utf8"))).toMatchObject(limits);
  for (const { httpGet } of [agent.livenessProbe, agent.readinessProbe]) {
    expect((await fetch(`http://127.0.0.1:${port}${httpGet.path}`)).status).toBe(200);
  }
});

test.each([
  [{ service: "service.invalid" }, /no http or https URL/],
  [{ service: "https://me:secret@service.invalid" }, /^(?!.*secret).*a password/],
  [{ service: undefined, agentImage: "agent:1" }, /`agentImage` goes with `service`/],
  [{ format: "csv" }, /`service` goes with the format kubernetes/],
  [{ threats: false }, /come from the service/],
  [{ alsoDrop: ["sin"] }, /"sin" is no vector/],
])("%o is refused", async (options, message) => {
  await expect(exported(options)).rejects.toThrow(message);
});
