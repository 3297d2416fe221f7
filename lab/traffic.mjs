// Floods the target, and measures what arrives.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { setPriority } from "node:os";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { senderAt, spawnIn, TARGET_HOST } from "./network.mjs";
import { FLOWS, now, PACKET_BYTES } from "./settings.mjs";

/**
 * In seconds. A filter's token bucket starts with a second's worth, and hides a shortfall until that is spent. So rates
 * are measured only after the warm-up.
 */
const [WARM_UP, WINDOW] = [1.8, 1.2];
/** In seconds: how long a flood runs before an event, and how long its last packets may take. */
const [LEAD_IN, DRAIN] = [0.5, 0.2];
const ATTEMPTS = 4;
const PRIORITY = -10;

/** Helps the sender keep its pace on a busy machine. Linux shares the processors out by session first, then by process. */
export function raisePriority() {
  try {
    setPriority(PRIORITY);
    writeFileSync("/proc/self/autogroup", String(PRIORITY));
  } catch {
    // A container may forbid it, and not every kernel groups by session.
  }
}

/** Starts a script that prints a line for each packet, and waits for its first line. */
async function start(namespace, script) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const child = spawnIn(namespace, [path], { stdio: ["pipe", "pipe", "inherit"] });
  const packets = [];
  const lines = createInterface(child.stdout).on("line", (line) => {
    const [kind, sent, arrived] = line.split(" ");
    packets.push({ kind, sent: Number(sent), arrived: Number(arrived) });
  });
  const ended = once(child, "close");
  await Promise.race([once(lines, "line"), ended]);
  if (packets.length === 0) throw new Error(`${script} did not start.`);
  return { packets, stop: () => child.stdin.on("error", () => {}).end() && ended };
}

/** Starts the target, and gives the function that floods it. */
export async function startTarget() {
  const target = await start(TARGET_HOST, "receiver.mjs");

  /** `event` happens during the flood, and returns once the defence has answered it. */
  async function floodOnce(border, event) {
    target.packets.length = 0;
    const sender = await start(senderAt(border), "sender.mjs");
    if (event) await sleep(LEAD_IN * 1e3);
    const began = event ? now() : 0;
    await event?.();
    const answered = event ? now() : 0;
    await sleep((WARM_UP + WINDOW) * 1e3);
    const end = now();
    await sender.stop();
    await sleep(DRAIN * 1e3);

    const inWindow = ({ packets }, flow) =>
      packets.filter(({ kind, sent }) => kind === flow && sent >= end - WINDOW && sent < end).length;
    const mbps = (packets) => (packets * PACKET_BYTES * 8) / 1e6 / WINDOW;
    const attack = target.packets.filter(({ kind }) => kind === "attack");
    const arrived = new Set(target.packets.map(({ sent }) => sent));
    const lost = sender.packets.filter(({ kind, sent }) => kind === "legitimate" && sent < end && !arrived.has(sent));
    const sinceEvent = (time) => (event && time > began ? time - began : undefined);
    return {
      keptPace: Math.abs(mbps(inWindow(sender, "attack")) / FLOWS.attack.mbps - 1) < 0.1,
      attackMbps: mbps(inWindow(target, "attack")),
      attackPackets: attack.filter(({ sent }) => sent > answered).length,
      legitimateShare: inWindow(target, "legitimate") / inWindow(sender, "legitimate"),
      seconds: { toLastAttack: sinceEvent(attack.at(-1)?.arrived), toLastLoss: sinceEvent(lost.at(-1)?.sent) },
    };
  }

  return async function flood(border, event) {
    let result = await floodOnce(border, event);
    // A sender that was held up proves nothing. The event is over, so its times are kept.
    for (let attempt = 1; !result.keptPace; attempt++) {
      if (attempt === ATTEMPTS) throw new Error("The machine is too busy for the sender to keep its pace.");
      const { attackPackets, seconds } = result;
      const again = await floodOnce(border);
      result = { ...again, attackPackets: attackPackets + again.attackPackets, seconds };
    }
    return result;
  };
}
