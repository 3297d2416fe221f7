// Times `scrubplan inspect` on made-up link-state databases, at one size and at ten times that.
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { measure } from "./usage.mjs";

const COMMAND = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
/** Each router is linked to those this far away on a ring, both ways. */
const STEPS = [1, 37];

const dotted = (first, n) => `${first}.${n >> 16}.${(n >> 8) & 255}.${n & 255}`;
const hostname = (n) => `s${n >> 2}-core${n & 3}`;
const systemId = (n) =>
  n
    .toString(16)
    .padStart(12, "0")
    .replace(/(....)(....)/, "$1.$2.");
const UNRESERVED = [0, 2, 4, 6].map((n) => `      [${n}]: 1.25e+10 (Bytes/sec),\t[${n + 1}]: 1.25e+10 (Bytes/sec)`);

const FORMATS = {
  "FRR IS-IS": {
    start: (routers) => [
      ...Array.from({ length: routers }, (_, n) => `2      ${systemId(n)} ${hostname(n)}`),
      "IS-IS Level-2 link-state database:",
    ],
    router: (n) => [
      `${hostname(n)}.00-00    327   0x00000003  0x9f1d    1140    0/0/0`,
      ...["  Protocols Supported: IPv4", "  Area Address: 49.0001", `  Hostname: ${hostname(n)}`],
    ],
    link: ({ to, near, far }) => [
      `  Extended Reachability: ${systemId(to)}.00 (Metric: 10)`,
      ...[`    Local Interface IP Address(es): ${near}`, `    Remote Interface IP Address(es): ${far}`],
      ...["    Maximum Bandwidth: 1.25e+10 (Bytes/sec)", "    Unreserved Bandwidth:", ...UNRESERVED],
      `  Extended IP Reachability: ${near}/31 (Metric: 10)`,
    ],
    end: (routers) => `    ${routers} LSPs`,
  },
  "IOS XR IS-IS": {
    start: () => ["IS-IS main (Level-2) Link State Database"],
    router: (n) => [
      `${hostname(n)}.00-00    0x00000ef1   0xc723   651  /1200   0/0/0`,
      ...["  Area Address:   49.0001", "  NLPID:          0xcc", `  Hostname:       ${hostname(n)}`],
    ],
    link: ({ to, near, far }) => [
      `  Metric: 10         IS-Extended ${hostname(to)}.00`,
      ...[`    Interface IP Address: ${near}`, `    Neighbor IP Address: ${far}`],
      ...["    Physical BW: 100000000 kbits/sec", `  Metric: 10         IP-Extended ${near}/31`],
    ],
    end: (routers) => ` Total Level-2 LSP count: ${routers}     Local Level-2 LSP count: 1`,
  },
  "IOS OSPF": {
    start: () => ["    OSPF Router with ID (10.0.0.0) (Process ID 1)", "\t\tRouter Link States (Area 0)"],
    router: (n) => [
      ...["  LS age: 519", "  LS Type: Router Links", `  Link State ID: ${dotted(10, n)}`],
      ...[`  Advertising Router: ${dotted(10, n)}`, "  Checksum: 0xEFB5", `  Number of Links: ${2 * STEPS.length}`],
    ],
    link: ({ to, near }) => [
      "    Link connected to: another Router (point-to-point)",
      `     (Link ID) Neighboring Router ID: ${dotted(10, to)}`,
      `     (Link Data) Router Interface address: ${near}`,
      ...["      Number of MTID metrics: 0", "       TOS 0 Metrics: 10", ""],
    ],
    end: () => "r1#",
  },
};

function database({ start, router, link, end }, routers) {
  const entries = Array.from({ length: routers }, (_, n) => {
    const links = STEPS.flatMap((step, kind) => {
      const [after, before] = [(n + step) % routers, (n + routers - step) % routers];
      const address = (owner, side) => dotted(100 + kind, 2 * owner + side);
      return [
        { to: after, near: address(n, 0), far: address(n, 1) },
        { to: before, near: address(before, 1), far: address(before, 0) },
      ];
    });
    return [...router(n), ...links.flatMap(link)].join("\n");
  });
  return `${[...start(routers), ...entries, end(routers)].join("\n")}\n`;
}

export async function run({ quick }) {
  const size = quick ? 500 : 5000;
  const folder = mkdtempSync(join(tmpdir(), "scrubplan-routers-"));
  const file = join(folder, "capture.txt");
  console.log("| database | routers | MB | seconds (CPU) | peak MiB |");
  console.log("|---|--:|--:|--:|--:|");
  try {
    for (const [name, format] of Object.entries(FORMATS)) {
      for (const routers of [size, 10 * size]) {
        writeFileSync(file, database(format, routers));
        const { seconds, cpu, mebibytes, stdout } = measure([COMMAND, "inspect", file, "--json"]);
        const { nodes, links, warnings } = JSON.parse(stdout);
        if (nodes.length !== routers || links.length !== STEPS.length * routers || warnings.length > 0)
          throw new Error(`${name} was misread.`);
        const sizes = [routers.toLocaleString("en-US"), (statSync(file).size / 1e6).toFixed(1)];
        const time = `${seconds.toFixed(2)} (${cpu.toFixed(2)})`;
        console.log(`| ${[name, ...sizes, time, Math.round(mebibytes)].join(" | ")} |`);
      }
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
