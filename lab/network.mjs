// A scenario's network as namespaces: one for each router, one for a sender at each border, and one for the target.
import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { SERVICE, TARGET, WIRE_RANGE } from "./settings.mjs";

export const TARGET_HOST = "target";
export const senderAt = (border) => `sender-${border}`;
/** The namespace of the lab's own process, where the service runs. */
const CONTROL = "control";

const run = (command) => execFileSync(command.split(" ")[0], command.split(" ").slice(1));
export const runIn = (namespace, command) => run(`ip netns exec ${namespace} ${command}`);
export const spawnIn = (namespace, args, options) =>
  spawn("ip", ["netns", "exec", namespace, process.execPath, ...args], options);

export function buildNetwork({ nodes, links, threats: [{ sources, targets }] }) {
  checkIsolated();
  // The namespaces' names and the service's state go here, where the machine never sees them.
  run("mount -t tmpfs lab /run");
  run(`ip netns attach ${CONTROL} ${process.pid}`);
  run("ip link set lo up");
  run(`ip address add ${SERVICE}/32 dev lo`);
  const routers = nodes.map(({ id }) => id);
  for (const name of [...routers, ...sources.map(senderAt), TARGET_HOST]) addNamespace(name);

  /** By "FROM TO": the interface of FROM that leads to TO, and the address of its far end. */
  const ports = new Map();
  const portOf = (from, to) => ports.get(`${from} ${to}`);
  function wire(ends, mbps) {
    const addresses = [0, 1].map((end) => WIRE_RANGE + (ports.size + end));
    const devices = ends.map((name) => `lab${[...ports.keys()].filter((key) => key.startsWith(`${name} `)).length}`);
    run(`ip link add ${devices[0]} netns ${ends[0]} type veth peer ${devices[1]} netns ${ends[1]}`);
    ends.forEach((name, end) => {
      const device = devices[end];
      ports.set(`${name} ${ends[1 - end]}`, { device, via: addresses[1 - end] });
      run(`ip -n ${name} address add ${addresses[end]}/31 dev ${device}`);
      run(`ip -n ${name} link set ${device} addrgenmode none up`);
      // A burst of 200 ms takes in a sender that catches up, and a queue of 20 packets keeps the delay short.
      const shape = `tbf rate ${mbps * 1e6}bit burst ${(0.2 * mbps * 1e6) / 8} limit 20000`;
      if (mbps) run(`tc -n ${name} qdisc add dev ${device} root ${shape}`);
    });
  }
  function route(from, to, address, metric = 0) {
    run(`ip -n ${from} route replace ${address}/32 via ${portOf(from, to).via} metric ${metric}`);
  }

  for (const { from, to, bandwidth } of links) wire([from, to], bandwidth);
  for (const router of routers) {
    wire([router, CONTROL]);
    route(router, CONTROL, SERVICE);
  }
  for (const border of sources) {
    wire([senderAt(border), border]);
    route(senderAt(border), border, TARGET);
  }
  wire([targets[0], TARGET_HOST]);
  run(`ip -n ${TARGET_HOST} address add ${TARGET}/32 dev lab0`);
  route(targets[0], TARGET_HOST, TARGET);

  return {
    /** Sends the target's traffic along these routers. A route of a higher metric takes over when a link fails. */
    steer(path, metric) {
      for (let hop = 1; hop < path.length; hop++) route(path[hop - 1], path[hop], TARGET, metric);
    },
    setLink(from, to, state) {
      run(`ip -n ${from} link set ${portOf(from, to).device} ${state}`);
    },
  };
}

function addNamespace(name) {
  run(`ip netns add ${name}`);
  // Nothing routes back to a sender, so a check of the reverse path would drop its packets.
  const settings = "echo 1 >ip_forward && echo 0 >conf/all/rp_filter && echo 0 >conf/default/rp_filter";
  execFileSync("ip", ["netns", "exec", name, "sh", "-c", `cd /proc/sys/net/ipv4 && ${settings}`]);
}

/** The first process of a new namespace, which has no route. */
function checkIsolated() {
  const routes = readFileSync("/proc/net/route", "utf8").trim().split("\n").slice(1);
  if (process.pid === 1 && routes.length === 0) return;
  console.error("The lab must have namespaces of its own. Start it with lab/run.");
  process.exit(2);
}
