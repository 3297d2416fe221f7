import { execFileSync } from "node:child_process";
import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../testing/command.js";
import { eventually, HEARTBEAT, movableClock, placed, startService } from "../../testing/service.js";
import { follow } from "./follow.js";

const WINDOW = 100;
const EXPORTERS = { north: "192.0.2.1", south: "192.0.2.2" };

/** A goflow2 record of NTP answers, which is worth `mbps` over the window. */
function record(source, address, mbps, more = {}) {
  const bytes = (mbps * 1e6 * WINDOW) / 8 / 1000;
  const fields = { sampler_address: EXPORTERS[source], sampling_rate: 1000, dst_addr: address, proto: "UDP" };
  return `${JSON.stringify({ type: "SFLOW_5", ...fields, src_port: 123, bytes, packets: bytes / 500, ...more })}\n`;
}

async function watching(options = {}) {
  const flows = join(folderWith({ flows: "" }), "flows");
  const plan = placed({ north: 3, south: 3 });
  const service = await startService({ plan, flows, window: WINDOW, thresholds: { ntp: 500 }, ...options });
  const attacks = async () => (await service.state()).attacks;
  return { ...service, attacks, write: (...lines) => appendFileSync(flows, lines.join("")) };
}

test("carpet bombing raises one alert, which ends once the flows do", async () => {
  const skip = movableClock();
  const service = await watching({ allow: ["198.51.100.150"] });
  service.write(
    record("south", "198.51.100.150", 9000),
    record("south", "198.51.100.1", 9000, { src_port: 443, proto: "TCP", tcp_flags: 24 }),
    record("south", "198.51.100.200", 499),
    '{"cut":\nnull\n',
    ...Array.from({ length: 100 }, (_, host) => record("north", `198.51.100.${host}`, 6)),
  );
  const expected = {
    id: "flows:web:ntp",
    source: "north",
    vector: "ntp",
    rate: expect.closeTo(660, -1),
    packetSize: 500,
  };
  await eventually(service.attacks).toMatchObject([expected]);
  expect((await service.call("GET", "log")).entries.filter(({ event }) => event === "failed")).toHaveLength(1);
  skip(2 * WINDOW + 3 * HEARTBEAT);
  await eventually(service.attacks).toEqual([]);
});

test("flows correct an alert's rate and ingress by its own addresses, and raise no second alert", async () => {
  const service = await watching();
  await service.raise("a", { address: "198.51.100.1", source: "north", rate: 100 });
  await sleep(300);
  const elsewhere = record("north", "198.51.100.2", 400);
  service.write(record("north", "198.51.100.1", 700), record("south", "198.51.100.1", 300), elsewhere);
  await eventually(service.attacks).toMatchObject([{ sources: ["north", "south"], rate: expect.closeTo(1100, 1) }]);
});

test("what an exporter saw both ways, and a site's counters too, counts once", async () => {
  const service = await watching();
  await service.raise("a", { target: "web", vector: "ntp", rate: 100 });
  const traffic = [{ target: "web", vector: "ntp", seconds: 8, droppedBytes: 9e8, droppedPackets: 1, passedBytes: 0 }];
  service.write(...[0, 1].map((direction) => record("north", "198.51.100.1", 1000, { flow_direction: direction })));
  await eventually(service.attacks).toMatchObject([{ source: "north" }]);
  await service.beat(["north"], { traffic });
  await sleep(600);
  expect(await service.attacks()).toMatchObject([{ rate: expect.closeTo(1100, 1) }]);
});

test("a record that is longer than the window counts at its own rate", async () => {
  const service = await watching();
  const times = { time_flow_start_ns: 1.79e18, time_flow_end_ns: 1.79e18 + 2 * WINDOW * 1e9 };
  service.write(record("north", "198.51.100.1", 2000, times));
  await eventually(service.attacks).toMatchObject([{ rate: expect.closeTo(1100, -1) }]);
});

describe("following", () => {
  function linesOf(path) {
    const [lines, stop] = [[], new AbortController()];
    const done = follow(
      path,
      (line) => lines.push(line),
      () => {},
      stop.signal,
    );
    onTestFinished(() => stop.abort() ?? done);
    return () => lines.join();
  }

  test("a file is read from its end, in whole lines, across rotation and truncation", async () => {
    const path = join(folderWith({ flows: "old\n" }), "flows");
    const lines = linesOf(path);
    appendFileSync(path, "a\nb");
    await eventually(lines).toBe("a");
    renameSync(path, `${path}.1`);
    writeFileSync(path, "");
    await sleep(250);
    appendFileSync(`${path}.1`, "c\n");
    appendFileSync(path, "ddddd\n");
    await eventually(lines).toBe("a,bc,ddddd");
    writeFileSync(path, "e\n");
    await eventually(lines).toBe("a,bc,ddddd,e");
  });

  test("a pipe outlasts its writers, and a missing file is waited for", async () => {
    const [pipe, late] = ["pipe", "late"].map((name) => join(folderWith(), name));
    execFileSync("mkfifo", [pipe]);
    const [fromPipe, fromLate] = [linesOf(pipe), linesOf(late)];
    for (const line of ["a\n", "b\n"]) for (const path of [pipe, late]) appendFileSync(path, line);
    await eventually(() => [fromPipe(), fromLate()]).toEqual(["a,b", "a,b"]);
  });
});
