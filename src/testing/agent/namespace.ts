import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import ipaddr from "ipaddr.js";
import { onTestFinished, vi } from "vitest";
import { folderWith, optionalProgram } from "../command.js";

const SKIPPED = "the tests that filter real packets";
const PROGRAMS = ["unshare", "nsenter", "ip", "nft", "python3"].map((name) => optionalProgram(name, SKIPPED));
const [UNSHARE, NSENTER, , NFT] = PROGRAMS;
const ENV = { ...process.env };

export const HAS_NAMESPACES = PROGRAMS.every(Boolean) && mayUnshare();

function mayUnshare() {
  if (spawnSync(UNSHARE, ["--net", "true"]).status === 0) return true;
  if (ENV.SCRUBPLAN_SKIP_NOTHING) throw new Error("No network namespace can be made, and nothing may be skipped.");
  process.stderr.write(`Skipped, as only root can make network namespaces: ${SKIPPED}.\n`);
  return false;
}

const MAC = "02:00:00:00:00:01";
// Node has no raw sockets.
const SEND_FRAMES = `import socket, sys
wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
wire.bind(("near", 0))
for line in sys.stdin: wire.send(bytes.fromhex(line))`;
// Notes each packet that is still there after the agent's table.
const WITNESS = `table inet witness {
  set ipv4 { type ipv4_addr . ipv4_addr; flags dynamic; }
  set ipv6 { type ipv6_addr . ipv6_addr; flags dynamic; }
  chain seen {
    type filter hook prerouting priority -440
    add @ipv4 { ip saddr . ip daddr } drop
    add @ipv6 { ip6 saddr . ip6 daddr } drop
  }
}`;

/**
 * A network namespace for one test, which holds both ends of one wire and has no route. Meanwhile the only `nft` on
 * the PATH works inside it, so that a driver cannot reach the rules of the machine itself.
 */
export async function filterNamespace() {
  const holder = spawn(UNSHARE, ["--net", "sh", "-c", "echo && exec cat"], { env: ENV });
  await once(holder.stdout, "data");
  const enter = `--net=/proc/${holder.pid}/ns/net`;
  const run = (args, input) => execFileSync(NSENTER, [enter, ...args], { input, env: ENV, encoding: "utf8" });
  const nft = (...args) => run(["nft", ...args]);
  run(["ip", "-batch", "-"], `link add near type veth peer far address ${MAC}\nlink set near up\nlink set far up\n`);

  const bin = folderWith({ nft: `#!/bin/sh\nexec ${NSENTER} ${enter} ${NFT} "$@"\n` });
  chmodSync(join(bin, "nft"), 0o755);
  vi.stubEnv("PATH", bin);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    holder.stdin.end();
  });

  /** Sends the packets, each from an address of its own, and gives those that the agent's table lets by. */
  function passing(packets) {
    run(["nft", "-f", "-"], `add table inet witness\ndelete table inet witness\n${WITNESS}\n`);
    const addressed = packets.map((packet, at) => ({ ...packet, source: sourceOf(packet, at) }));
    run(["python3", "-c", SEND_FRAMES], addressed.map((packet) => frameOf(packet).toString("hex")).join("\n"));
    const { nftables } = JSON.parse(nft("--json", "list", "table", "inet", "witness"));
    const seen = new Set(nftables.flatMap(({ set }) => set?.elem ?? []).map(({ concat }) => concat.join()));
    return packets.filter((_, at) => seen.has(`${addressed[at].source},${addressed[at].address}`));
  }
  return { nft, passing };
}

/** Sources repeat after 250 packets, so a longer list must go to several addresses. */
function sourceOf({ address }, at) {
  return address.includes(":") ? `2001:db8:ffff::${(at % 250) + 1}` : `198.51.100.${(at % 250) + 1}`;
}

function frameOf({ source, address, protocol, from, to, flags = 0, offset = 0, moreFragments = false, size = 40 }) {
  const words = (...values) => Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
  const addresses = Buffer.from([source, address].flatMap((text) => ipaddr.parse(text).toByteArray()));
  const ethernet = (type) => Buffer.concat([Buffer.from(MAC.replaceAll(":", "").repeat(2), "hex"), words(type)]);
  const payload = Buffer.concat([words(from, to, size, 0, 0, 0, 0x5000 | flags)], size);
  if (address.includes(":")) {
    const fragment = offset || moreFragments ? words(protocol << 8, (offset << 3) | +moreFragments, 0, 1) : words();
    const next = fragment.length > 0 ? 44 : protocol;
    const header = words(0x6000, 0, fragment.length + size, (next << 8) | 64);
    return Buffer.concat([ethernet(0x86dd), header, addresses, fragment, payload]);
  }
  const header = Buffer.concat([
    words(0x4500, 20 + size, 1, (+moreFragments << 13) | offset, 0x4000 | protocol, 0),
    addresses,
  ]);
  let sum = 0;
  for (let at = 0; at < header.length; at += 2) sum += header.readUInt16BE(at);
  header.writeUInt16BE(0xffff - (sum % 0xffff), 10);
  return Buffer.concat([ethernet(0x0800), header, payload]);
}
