import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { onTestFinished } from "vitest";

export async function freeUdpPort() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  await new Promise((resolve) => socket.close(resolve));
  return port;
}

/** The bytes that wait at a UDP port on loopback, or undefined if nothing listens there. It needs Linux. */
function queuedAt(port) {
  const local = `0100007F:${port.toString(16).toUpperCase().padStart(4, "0")}`;
  const sockets = readFileSync("/proc/net/udp", "utf8")
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const queues = sockets.find(([, address]) => address === local)?.[4];
  return queues && Number.parseInt(queues.split(":")[1], 16);
}

/** Runs a collector's shell command, sends it `datagrams` once its log matches `ready`, and interrupts it. */
export async function collect(command, { cwd, port, ready, datagrams }) {
  const child = spawn("bash", ["-c", `exec ${command} 2>&1`], {
    cwd,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const closed = once(child, "close");
  let log = "";
  child.stdout.on("data", (data) => {
    log += data;
  });
  const running = () => child.exitCode === null && child.signalCode === null;
  // pmacct has a process for each plugin, so the whole group must end.
  onTestFinished(() => running() && process.kill(-child.pid, "SIGKILL"));
  async function until(done) {
    for (; !done(); await setTimeout(20)) if (!running()) throw new Error(`${command} ended early:\n${log}`);
  }

  await until(() => ready.test(log) && queuedAt(port) === 0);
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  for (const datagram of datagrams) {
    await new Promise((resolve) => socket.send(datagram, port, "127.0.0.1", resolve));
    await setTimeout(20);
    await until(() => queuedAt(port) === 0);
  }
  socket.close();
  // No collector says when it has dealt with the last datagram that it took.
  await setTimeout(500);
  child.kill("SIGINT");
  await closed;
}
