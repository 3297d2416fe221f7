// Prints a known network as each vendor would, so that what is read can be held to the wiring.
import fc from "fast-check";

/** Routers are numbers. A wire is [router, router, Gbps]; a LAN is a list of [router, Gbps], and its first speaks for it. */
export const networks = fc
  .integer({ min: 2, max: 7 })
  .chain((size) => {
    const [router, speed] = [fc.nat(size - 1), fc.constantFrom(1, 10, 40, 100)];
    return fc.record({
      size: fc.constant(size),
      tree: fc.array(fc.tuple(fc.nat(), speed), { minLength: size - 1, maxLength: size - 1 }),
      more: fc.array(fc.tuple(router, router, speed), { maxLength: 5 }),
      lans: fc.array(fc.uniqueArray(fc.tuple(router, speed), { minLength: 2, selector: ([n]) => n }), { maxLength: 2 }),
    });
  })
  .map(({ size, tree, more, lans }) => ({
    size,
    wires: [...tree.map(([pick, speed], n) => [n + 1, pick % (n + 1), speed]), ...more.filter(([a, b]) => a !== b)],
    lans,
  }));

/** Every third name is longer than IOS and FRR print. */
const host = (n) => (n % 3 === 2 ? `r${n}-with-a-long-name` : `r${n}-core`);
const short = (n) => host(n).slice(0, 14);
const systemId = (n) => `0000.0000.00a${n}`;
const routerId = (n) => `192.0.2.${n + 1}`;
const address = (lan, n) => `203.0.113.${10 * lan + n + 1}`;
const range = (size) => [...Array(size).keys()];

function portsOf({ wires, lans }, n) {
  const direct = wires.flatMap(([a, b, speed], wire) => {
    const [near, far] = (n === a ? [1, 2] : [2, 1]).map((end) => `198.51.100.${4 * wire + end}`);
    return n === a || n === b ? { to: a + b - n, pseudo: "00", id: routerId(a + b - n), near, far, speed } : [];
  });
  const shared = lans.flatMap((members, lan) => {
    const [[to], mine] = [members[0], members.find(([other]) => other === n)];
    const id = address(lan, to);
    return mine ? { to, pseudo: `0${lan + 1}`, id, near: address(lan, n), far: id, speed: mine[1], lan: true } : [];
  });
  return [...direct, ...shared];
}

/** Each router's LSP and then those of its LANs, at two levels. */
function isis(network, { heading, header, hostname, neighbour, footer = () => [] }) {
  return [1, 2].flatMap((level) => {
    const lsps = range(network.size).flatMap((n) => [
      [header(n, "00"), hostname(n), portsOf(network, n).map(neighbour)],
      ...network.lans.flatMap((members, lan) =>
        members[0][0] === n ? [[header(n, `0${lan + 1}`), members.map(([to]) => neighbour({ to, pseudo: "00" }))]] : [],
      ),
    ]);
    return [heading(level), lsps, footer(level, lsps.length)];
  });
}

const cisco = (name, bandwidth) => ({
  header: (n, pseudo) => `${name(n)}.${pseudo}-00   ${n ? " " : "*"} 0x00000012   0x1a2${n}   900/1200   0/0/0`,
  hostname: (n) => [`  Hostname: ${host(n)}`, `  Metric: 0          IP-Extended ${routerId(n)}/32`],
  neighbour: ({ to, pseudo, near, far, speed }) => [
    `  Metric: 10         IS-Extended ${name(to)}.${pseudo}`,
    speed
      ? [
          `    Interface IP Address: ${near}`,
          `    Neighbor IP Address: ${far}`,
          `    ${bandwidth}: ${Math.round(Math.fround(speed * 125e6) / 125)} kbits/sec`,
          `  Metric: 10         MT (IPv6 Unicast) IS-Extended ${name(to)}.${pseudo}`,
        ]
      : [],
  ],
});

const lsa = (type, id, n) => [
  "",
  "  LS age: 12",
  `  LS Type: ${type}`,
  `  Link State ID: ${id}`,
  `  Advertising Router: ${routerId(n)}`,
];
const eachRouter = (network, print) => range(network.size).map((n) => print(n, portsOf(network, n)));
const eachLan = (network, print) =>
  network.lans.map((members, lan) =>
    print(
      address(lan, members[0][0]),
      members.map(([n]) => n),
      lan,
    ),
  );
const junosLsa = (type, id, n) =>
  `${type.padEnd(8)}${n ? " " : "*"}${id}  ${routerId(n)}  0x80000004  280  0x22 0x8c9f  36`;

const ISIS = {
  IOS: (network) => [
    "r0-core#show isis database verbose",
    "Tag null:",
    isis(network, {
      ...cisco(short, "Physical LINK BW"),
      heading: (level) => `IS-IS Level-${level} Link State Database:`,
    }),
  ],
  "IOS XR": (network) =>
    isis(network, {
      ...cisco(host, "Physical BW"),
      heading: (level) => `IS-IS main (Level-${level}) Link State Database`,
      footer: (level, count) => ` Total Level-${level} LSP count: ${count}     Local Level-${level} LSP count: 1`,
    }),
  "NX-OS": (network) => [
    "IS-IS Process: main LSP database VRF: default",
    isis(network, {
      ...cisco(host),
      heading: (level) => `IS-IS Level-${level} Link State Database`,
      hostname: (n) => `    Hostname      :  ${host(n)}     Length : ${host(n).length}`,
      neighbour: ({ to, pseudo }, index) =>
        `    ${index ? "" : "Extended IS   :"}  ${host(to)}.${pseudo}     Metric : 40`,
    }),
  ],
  FRR: (network) => [
    "Level  System ID      Dynamic Hostname",
    range(network.size).map((n) => `${n ? "2     " : "     *"} ${systemId(n)} ${host(n)}`),
    isis(network, {
      heading: (level) => `IS-IS Level-${level} link-state database:`,
      header: (n, pseudo) => `${short(n)}.${pseudo}-00    120   0x00000003  0x1a2${n}    1140    0/0/0`,
      hostname: (n) => `  Hostname: ${host(n)}`,
      neighbour: ({ to, pseudo, speed }) => [
        `  Extended Reachability: ${systemId(to)}.${pseudo} (Metric: 10)`,
        speed ? `    Maximum Bandwidth: ${(speed * 125e6).toExponential()} (Bytes/sec)` : [],
      ],
      footer: (_, count) => `    ${count} LSPs`,
    }),
  ],
  Junos: (network) => [
    "{master:0}",
    "noc@r0-core> show isis database extensive | no-more",
    isis(network, {
      heading: (level) => `IS-IS level ${level} link-state database:`,
      header: (n, pseudo) => `${host(n)}.${pseudo}-00 Sequence: 0x5, Checksum: 0x1a2${n}, Lifetime: 900 secs`,
      hostname: (n) => [
        portsOf(network, n).map(({ to, pseudo }) => `   IS neighbor: ${host(to)}.${pseudo}      Metric:       10`),
        ["  TLVs:", `    IP address: ${routerId(n)}`, `    Hostname: ${host(n)}`],
      ],
      neighbour: ({ to, pseudo, near, speed }) => [
        `    IS extended neighbor: ${host(to)}.${pseudo}, Metric: default 10`,
        speed
          ? [
              `      IP address: ${near}`,
              "      Maximum reservable bandwidth: 1Mbps",
              `      Maximum bandwidth: ${speed}Gbps`,
            ]
          : [],
      ],
    }),
  ],
  "Junos TED": (network) => [
    `TED database: ${network.size + network.lans.length} ISIS nodes ${network.size} INET nodes`,
    eachRouter(network, (n, ports) => [
      `NodeID: ${host(n)}.00(${routerId(n)})`,
      [1, 2].map((level) => [
        `  Protocol: IS-IS(${level})`,
        ports.map(({ to, pseudo, lan, id, near, far, speed }) => [
          `    To: ${host(to)}.${pseudo}${lan ? "" : `(${id})`}, Local: ${near}, Remote: ${far}`,
          `      Static BW: ${speed * 1000}Mbps`,
        ]),
      ]),
    ]),
    eachLan(network, (_, members, lan) => [
      `NodeID: ${host(members[0])}.0${lan + 1}`,
      members.map((n) => `    To: ${host(n)}.00(${routerId(n)}), Local: 0.0.0.0, Remote: 0.0.0.0`),
    ]),
  ],
};

const OSPF = {
  "Cisco OSPF": (network) => [
    "  OSPF Router with ID (192.0.2.1) (Process ID 1)",
    "\t\tRouter Link States (Area 0)",
    eachRouter(network, (n, ports) => [
      lsa("Router Links", routerId(n), n),
      `  Number of Links: ${ports.length + 1}`,
      ports.map(({ lan, id, near }) => [
        `    Link connected to: ${lan ? "a Transit Network" : "another Router (point-to-point)"}`,
        `     (Link ID) ${lan ? "Designated Router address" : "Neighboring Router ID"}: ${id}`,
        `     (Link Data) Router Interface address: ${near}`,
      ]),
      ["    Link connected to: a Stub Network", `     (Link ID) Network/subnet number: ${routerId(n)}`],
    ]),
    "\t\tNet Link States (Area 0)",
    eachLan(network, (id, members) => [
      lsa("Network Links", `${id} (address of Designated Router)`, members[0]),
      members.map((n) => `\tAttached Router: ${routerId(n)}`),
    ]),
    "\t\tType-10 Opaque Link Area Link States (Area 0)",
    eachRouter(network, (n, ports) =>
      ports.map(({ lan, id, near, speed }) => [
        lsa("Opaque Area Link", "1.0.0.1", n),
        `    Link connected to ${lan ? "Broadcast" : "Point-to-Point"} network`,
        [`      Link ID : ${id}`, `      Interface Address : ${near}`],
        [`      Maximum bandwidth : ${Math.fround(speed * 125e6)}`, "    Number of Links : 1"],
      ]),
    ),
  ],
  "Junos OSPF": (network) => [
    "    OSPF database, Area 0.0.0.0",
    eachRouter(network, (n, ports) => [
      [junosLsa("Router", routerId(n), n), `  bits 0x0, link count ${ports.length}`],
      ports.map(({ lan, id, near }) => `  id ${id}, data ${near}, Type ${lan ? "Transit (2)" : "PointToPoint (1)"}`),
    ]),
    eachLan(network, (id, members) => [
      junosLsa("Network", id, members[0]),
      members.map((n) => `  attached router ${routerId(n)}`),
    ]),
    eachRouter(network, (n, ports) =>
      ports.map(({ lan, id, near, speed }) => [
        junosLsa("OpaqArea", "1.0.0.3", n),
        ["    Linktype (1), length 1:", lan ? "      2" : "      1", "    LinkID (2), length 4:", `      ${id}`],
        ["    LocIfAdr (3), length 4:", `      ${near}`, "    MaxBW (6), length 4:", `      ${speed}Gbps`],
      ]),
    ),
  ],
};

export const DIALECTS = Object.keys({ ...ISIS, ...OSPF });

export function printed(dialect, network) {
  return `${(ISIS[dialect] ?? OSPF[dialect])(network).flat(Infinity).join("\n")}\n`;
}

/** Mbps by pair of ids, as `bandwidthsOf` gives them. */
export function wiringOf(dialect, { wires, lans }) {
  const router = ISIS[dialect] ? host : routerId;
  const lanId = (lan, n) => (ISIS[dialect] ? `${host(n)}.0${lan + 1}` : `${address(lan, n)}-lan`);
  const links = [
    ...wires.map(([a, b, speed]) => [router(a), router(b), speed]),
    ...lans.flatMap((members, lan) => members.map(([n, speed]) => [router(n), lanId(lan, members[0][0]), speed])),
  ];
  return bandwidthsOf({
    links: links.map(([from, to, speed]) => ({ from, to, bandwidth: dialect === "NX-OS" ? Infinity : speed * 1e3 })),
  });
}

export function bandwidthsOf({ links }) {
  const sums = {};
  for (const { from, to, bandwidth = Infinity } of links) {
    const pair = [from, to].sort().join(" ");
    sums[pair] = (sums[pair] ?? 0) + bandwidth;
  }
  return sums;
}
