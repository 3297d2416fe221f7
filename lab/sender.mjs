// Sends a flood and a legitimate flow to the lab's target, and prints "KIND TIME" for each packet. Its address, rates
// and longest run are fixed here. It stops sooner when its standard input closes.
import { createSocket } from "node:dgram";
import { networkInterfaces } from "node:os";
import { FLOWS, LONGEST_FLOOD, now, PACKET_BYTES, TARGET, TARGET_PORT, WIRE_RANGE } from "./settings.mjs";

const IP_AND_UDP_HEADERS = 28;
/** In seconds. After a longer stall, the packets that were due are not sent in a burst, but left out. */
const CATCH_UP = 0.1;

const interfaces = networkInterfaces();
const isInLab =
  Object.keys(interfaces).join() === "lab0" && interfaces.lab0.every(({ address }) => address.startsWith(WIRE_RANGE));
if (!isInLab) {
  console.error("The sender runs only inside the lab. Start that with lab/run.");
  process.exit(2);
}

const flows = Object.entries(FLOWS).map(([kind, { mbps, port }]) => ({
  kind,
  socket: createSocket("udp4").bind(port),
  gap: (8 * PACKET_BYTES) / (mbps * 1e6),
  due: now(),
}));

setInterval(() => {
  const time = now();
  const batch = [];
  for (const flow of flows) {
    flow.due = Math.max(flow.due, time - CATCH_UP);
    for (; flow.due <= time; flow.due += flow.gap) batch.push({ flow, order: Math.random() });
  }
  // In a fixed order, a full link would always drop the same flow's packets.
  for (const { flow } of batch.sort((a, b) => a.order - b.order)) {
    const line = `${flow.kind} ${now()}`;
    flow.socket.send(line.padEnd(PACKET_BYTES - IP_AND_UDP_HEADERS), TARGET_PORT, TARGET);
    console.log(line);
  }
}, 10);

setTimeout(() => process.exit(), LONGEST_FLOOD * 1e3);
process.stdin.on("end", () => process.exit()).resume();
