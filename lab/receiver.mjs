// The target. It prints "KIND SENT ARRIVED" for each packet, and ends with the lab.
import { createSocket } from "node:dgram";
import { now, TARGET, TARGET_PORT } from "./settings.mjs";

createSocket({ type: "udp4", recvBufferSize: 2 ** 22 })
  .on("message", (packet) => console.log(`${packet.toString().trimEnd()} ${now()}`))
  .bind(TARGET_PORT, TARGET, () => console.log("listening"));
