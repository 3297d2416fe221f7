// Real detectors against the service. FastNetMon runs in a network namespace that has only a loopback.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { HAS_NAMESPACES } from "../src/testing/agent/namespace.js";
import { COMMAND, folderWith, optionalProgram } from "../src/testing/command.js";
import { freePort } from "../src/testing/redis.js";
import { sflowDatagram } from "../src/testing/samples/flow-datagrams.js";
import { eventually, SERVICE_ARGS, SERVICE_FILES, startService, TOKEN } from "../src/testing/service.js";

const ALERTMANAGER = optionalProgram("prometheus-alertmanager", "the test with Alertmanager");
const FASTNETMON = optionalProgram("fastnetmon", "the test with FastNetMon");

/** Runs a program until the test ends, and for two minutes at most. */
function background(program, args, options) {
  const child = spawn("timeout", ["--kill-after=5", "120", program, ...args], { stdio: "ignore", ...options });
  const ended = once(child, "exit");
  onTestFinished(() => (child.kill() ? ended : undefined));
}

test.skipIf(!ALERTMANAGER)("Alertmanager raises, renews and resolves an alert, beside a bad one", async () => {
  const service = await startService();
  const { token } = await service.call("POST", "tokens", { role: "detector", name: "alertmanager" });
  const hook = { url: `${service.service().url}/api/v1/hooks/alertmanager` };
  const cwd = folderWith({
    "config.yaml": {
      route: { receiver: "scrubplan", group_wait: "0s", group_interval: "1s", repeat_interval: "1s" },
      receivers: [
        { name: "scrubplan", webhook_configs: [{ ...hook, http_config: { authorization: { credentials: token } } }] },
      ],
    },
  });
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ["--config.file=config.yaml", "--storage.path=.", "--cluster.listen-address="];
  background(ALERTMANAGER, [...flags, `--web.listen-address=${address}`], { cwd });

  const flood = { labels: { alertname: "Flood", address: "198.51.100.9", vector: "ntp" } };
  async function fire(rate, more) {
    const body = JSON.stringify([{ ...flood, annotations: { rate }, ...more }, { labels: { alertname: "DiskFull" } }]);
    const request = { method: "POST", headers: { "content-type": "application/json" }, body };
    await eventually(async () => (await fetch(`http://${address}/api/v2/alerts`, request)).status).toBe(200);
  }
  await fire("0.4 Gbps");
  await eventually(service.state).toMatchObject({ attacks: [{ target: "web", vector: "ntp", rate: 400 }] });
  await fire("600 Mbps");
  await eventually(service.state).toMatchObject({ alerts: [{ by: "detector:alertmanager", rate: 600 }] });
  await fire("600 Mbps", { endsAt: new Date().toISOString() });
  await eventually(service.state).toMatchObject({ alerts: [], attacks: [] });
});

const FASTNETMON_SETTINGS = {
  disable_usage_report: "on",
  enable_api: "off",
  prometheus: "off",
  sflow: "on",
  sflow_host: "127.0.0.1",
  sflow_port: 6343,
  process_incoming_traffic: "on",
  monitor_local_ip_addresses: "off",
  enable_ban: "on",
  ban_for_bandwidth: "on",
  threshold_mbps: 100,
  average_calculation_time: 1,
  ban_time: 2,
  unban_only_if_attack_finished: "on",
};

/** Sends one datagram to the collector ten times a second, until it is ended. */
const SAMPLER = `const socket = require("node:dgram").createSocket("udp4");
const send = () => socket.send(Buffer.from(process.argv[1], "hex"), ${FASTNETMON_SETTINGS.sflow_port}, "127.0.0.1");
const timer = setInterval(send, 100);
setInterval(() => require("node:fs").existsSync("calm") && clearInterval(timer), 100);`;

test.skipIf(!FASTNETMON || !HAS_NAMESPACES)("FastNetMon's ban raises an alert, and its unban ends it", async () => {
  const cwd = folderWith({ ...SERVICE_FILES, networks: "198.51.100.8/29\n", nothing: "", token: TOKEN });
  const paths = { networks_list_path: "networks", white_list_path: "nothing", notify_script_path: "notify" };
  const own = Object.entries({ ...paths, cli_stats_file_path: "stats", cli_stats_ipv6_file_path: "stats6" });
  const settings = [...Object.entries(FASTNETMON_SETTINGS), ...own.map(([key, name]) => [key, join(cwd, name)])];
  writeFileSync(join(cwd, "config"), settings.map(([key, value]) => `${key} = ${value}\n`).join(""));
  const script = `#!/bin/sh\nexec ${process.execPath} ${COMMAND} alert fastnetmon --token-file ${cwd}/token "$@"\n`;
  writeFileSync(join(cwd, "notify"), script);
  chmodSync(join(cwd, "notify"), 0o755);

  const holder = spawn("unshare", ["--net", "sh", "-c", "ip link set lo up && echo && exec cat"]);
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, "data");
  const enter = `--net=/proc/${holder.pid}/ns/net`;
  const options = { cwd, env: { ...process.env, SCRUBPLAN_TOKEN: TOKEN } };
  const inside = (...command) => background("nsenter", [enter, ...command], options);
  const alerts = async () => {
    const { stdout } = await promisify(execFile)("nsenter", [enter, COMMAND, "status", "--json"], options);
    return JSON.parse(stdout).alerts;
  };

  // 500 Mbps of SYN packets, as a router that samples one in 50,000 reports them.
  const packet = { input: 1, destination: "198.51.100.9", bytes: 125, protocol: 6, flags: 2 };
  const sample = sflowDatagram(packet, { agent: "192.0.2.1", sequence: 1, sampling: 50_000 });
  inside(FASTNETMON, "--configuration_file", "config", "--log_file", "log", "--disable_pid_logic");
  inside(process.execPath, "-e", SAMPLER, sample.toString("hex"));
  inside(COMMAND, "serve", ...SERVICE_ARGS);
  const slowly = { timeout: 90_000, interval: 500 };
  await expect.poll(alerts, slowly).toMatchObject([{ id: "fastnetmon:198.51.100.9", target: "web", vector: "syn" }]);
  const [{ rate, packetSize }] = await alerts();
  expect([rate > 100 && rate < 1500, Math.abs(packetSize - 125) < 15]).toEqual([true, true]);

  writeFileSync(join(cwd, "calm"), "");
  await expect.poll(alerts, slowly).toEqual([]);
});
