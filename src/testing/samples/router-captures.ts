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

/** Names that are long, alike when cut to 14 characters, the start of others, like a LAN's, or repeated. */
const AWKWARD = [
  ...["amsterdam-core", "amsterdam-core1", "amsterdam-core10", "amsterdam-core2", "amsterdam-core-with-a-long-tail"],
  ...["cr1.frankfurt.example.net", "cr1.frankfurt.example.org", "pe", "PE", "pe.01"],
];

/**
 * A network may also have `names`; `bare`, for links without addresses; `table: false`, for no table of hostnames where
 * the dialect can do without; and `border`, the only router at both levels, with those before it at level 1.
 */
export const awkwardNetworks = fc
  .record({
    network: networks,
    names: fc.shuffledSubarray(AWKWARD, { minLength: 7, maxLength: 7 }),
    repeat: fc.option(fc.tuple(fc.nat(6), fc.nat(6)), { freq: 2 }),
    border: fc.option(fc.nat(6), { freq: 2, nil: undefined }),
    bare: fc.boolean(),
    table: fc.boolean(),
  })
  .map(({ network: { size, wires, lans }, names, repeat, border, ...rest }) => {
    const atOneLevel = (routers) => !(routers.some((n) => n < border) && routers.some((n) => n > border));
    return {
      ...rest,
      size,
      border,
      names: (repeat ? names.with(repeat[0], names[repeat[1]]) : names).slice(0, size),
      // A wire between the levels goes to the border instead.
      wires: wires.flatMap(([a, b, speed]) =>
        atOneLevel([a, b]) ? [[a, b, speed]] : [a, b].map((end) => [end, border, speed]),
      ),
      lans: lans.filter((members) => atOneLevel(members.map(([n]) => n))),
    };
  });

/** Unless the network has names, every third is longer than IOS and FRR print. */
const host = ({ names }, n) => names?.[n] ?? (n % 3 === 2 ? `r${n}-with-a-long-name` : `r${n}-core`);
const short = (network, n) => host(network, n).slice(0, 14);
/** It differs by direction, and between parallel links of different speeds. */
const metricOf = (n, speed) => 1000 / speed + n;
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
  return [...direct, ...shared].map((port) => ({ ...port, metric: metricOf(n, port.speed) }));
}

/** Each router's LSP and then those of its LANs, at two levels. */
function isis(network, { heading, header, hostname, neighbour, footer = () => [] }) {
  return [1, 2].flatMap((level) => {
    const isHere = (n) => !(level === 1 ? n > network.border : n < network.border);
    const lans = network.lans.map((members) => members.map(([n]) => n));
    const isUp = ({ to, lan, pseudo }) => (lan ? lans[pseudo - 1] : [to]).every(isHere);
    const lsps = range(network.size)
      .filter(isHere)
      .flatMap((n) => {
        const ports = portsOf(network, n).filter(isUp);
        return [
          [header(n, "00"), hostname(n, ports), ports.map(neighbour)],
          ...lans.flatMap((members, lan) =>
            members[0] === n && members.every(isHere)
              ? [[header(n, `0${lan + 1}`), members.map((to) => neighbour({ to, pseudo: "00", metric: 0 }))]]
              : [],
          ),
        ];
      });
    return [heading(level), lsps, footer(level, lsps.length)];
  });
}

const hostnames = (network) => [
  "Level  System ID      Dynamic Hostname",
  range(network.size).map((n) => `${n ? "2     " : "     *"} ${systemId(n)} ${host(network, n)}`),
];
/** Only one of these two shows that routers of one name at different levels are two. */
const tableOrNothing = (network) => (network.table ? hostnames(network) : []);
const idOrNothing = (network, label, n) => (network.table ? [] : `  ${label} ${routerId(n)}`);
const bits = ({ overloaded }, n) => `0/0/${Number(n === overloaded)}`;

const cisco = (network, name, bandwidth) => ({
  header: (n, pseudo) => `${name(network, n)}.${pseudo}-00   ${n ? " " : "*"} ${ciscoHeader(network, n)}`,
  hostname: (n) => [
    idOrNothing(network, "Router ID:", n),
    `  Hostname: ${host(network, n)}`,
    `  Metric: 0          IP-Extended ${routerId(n)}/32`,
  ],
  neighbour: ({ to, pseudo, near, far, speed, metric }) => [
    `  Metric: ${metric}         IS-Extended ${name(network, to)}.${pseudo}`,
    speed
      ? [
          network.bare ? [] : [`    Interface IP Address: ${near}`, `    Neighbor IP Address: ${far}`],
          `    ${bandwidth}: ${Math.round(Math.fround(speed * 125e6) / 125)} kbits/sec`,
          `  Metric: ${metric}         MT (IPv6 Unicast) IS-Extended ${name(network, to)}.${pseudo}`,
        ]
      : [],
  ],
});
const ciscoHeader = (network, n) => `0x00000012   0x1a2${n}   900/1200   ${bits(network, n)}`;
const ios = (network, more) => [
  tableOrNothing(network),
  "r0-core#show isis database verbose",
  "Tag null:",
  isis(network, {
    ...cisco(network, short, "Physical LINK BW"),
    heading: (level) => `IS-IS Level-${level} Link State Database:`,
    ...more,
  }),
];

/** A network with names is seen from a router that looks them up. */
const lsa = ({ names }, type, id, n) => [
  "",
  "  LS age: 12",
  `  LS Type: ${type}`,
  `  Link State ID: ${id}`,
  `  Advertising Router: ${names?.[n] ?? routerId(n)}`,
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
  IOS: ios,
  "IOS XE": (network) =>
    ios(network, {
      header: (n, pseudo) => {
        const id = `${host(network, n)}.${pseudo}-00`;
        return `${id}${id.length > 20 ? " \\\n" : ""}   ${ciscoHeader(network, n)}`;
      },
    }),
  "IOS XR": (network) => [
    tableOrNothing(network),
    isis(network, {
      ...cisco(network, host, "Physical BW"),
      heading: (level) => `IS-IS main (Level-${level}) Link State Database`,
      footer: (level, count) => ` Total Level-${level} LSP count: ${count}     Local Level-${level} LSP count: 1`,
    }),
  ],
  "NX-OS": (network) => [
    tableOrNothing(network),
    "IS-IS Process: main LSP database VRF: default",
    isis(network, {
      ...cisco(network, host),
      heading: (level) => `IS-IS Level-${level} Link State Database`,
      hostname: (n) => [
        idOrNothing(network, "  Router ID     : ", n),
        `    Hostname      :  ${host(network, n)}     Length : ${host(network, n).length}`,
      ],
      neighbour: ({ to, pseudo, metric }, index) =>
        `    ${index ? "" : "Extended IS   :"}  ${host(network, to)}.${pseudo}     Metric : ${metric}`,
    }),
  ],
  FRR: (network) => [
    hostnames(network),
    isis(network, {
      heading: (level) => `IS-IS Level-${level} link-state database:`,
      header: (n, pseudo) =>
        `${short(network, n)}.${pseudo}-00    120   0x00000003  0x1a2${n}    1140    ${bits(network, n)}`,
      hostname: (n) => `  Hostname: ${host(network, n)}`,
      neighbour: ({ to, pseudo, speed, metric }) => [
        `  Extended Reachability: ${systemId(to)}.${pseudo} (Metric: ${metric})`,
        speed ? `    Maximum Bandwidth: ${(speed * 125e6).toExponential()} (Bytes/sec)` : [],
      ],
      footer: (_, count) => `    ${count} LSPs`,
    }),
  ],
  Junos: (network) => [
    "{master:0}",
    tableOrNothing(network),
    "noc@r0-core> show isis database extensive | no-more",
    isis(network, {
      heading: (level) => `IS-IS level ${level} link-state database:`,
      header: (n, pseudo) => `${host(network, n)}.${pseudo}-00 Sequence: 0x5, Checksum: 0x1a2${n}, Lifetime: 900 secs`,
      hostname: (n, ports) => [
        ports.map(
          ({ to, pseudo, metric }) => `   IS neighbor: ${host(network, to)}.${pseudo}      Metric:       ${metric}`,
        ),
        `    Checksum: 0x1a2${n}, Sequence: 0x5, Attributes: ${n === network.overloaded ? "0x7 <L1 L2 Overload>" : "0x3 <L1 L2>"}`,
        [
          "  TLVs:",
          idOrNothing(network, "  IP router id:", n),
          `    IP address: ${routerId(n)}`,
          `    Hostname: ${host(network, n)}`,
        ],
      ],
      neighbour: ({ to, pseudo, near, speed, metric }) => [
        `    IS extended neighbor: ${host(network, to)}.${pseudo}, Metric: default ${metric}`,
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
      `NodeID: ${host(network, n)}.00(${routerId(n)})`,
      [1, 2].map((level) => [
        `  Protocol: IS-IS(${level})`,
        ports.map(({ to, pseudo, lan, id, near, far, speed }) => [
          `    To: ${host(network, to)}.${pseudo}${lan ? "" : `(${id})`}, Local: ${near}, Remote: ${far}`,
          `      Static BW: ${speed * 1000}Mbps`,
        ]),
      ]),
    ]),
    eachLan(network, (_, members, lan) => [
      `NodeID: ${host(network, members[0])}.0${lan + 1}`,
      members.map((n) => `    To: ${host(network, n)}.00(${routerId(n)}), Local: 0.0.0.0, Remote: 0.0.0.0`),
    ]),
  ],
};

const OSPF = {
  "Cisco OSPF": (network) => [
    "  OSPF Router with ID (192.0.2.1) (Process ID 1)",
    "\t\tRouter Link States (Area 0)",
    eachRouter(network, (n, ports) => [
      lsa(network, "Router Links", routerId(n), n),
      `  Number of Links: ${ports.length + 1}`,
      ports.map(({ lan, id, near, metric }) => [
        `    Link connected to: ${lan ? "a Transit Network" : "another Router (point-to-point)"}`,
        `     (Link ID) ${lan ? "Designated Router address" : "Neighboring Router ID"}: ${id}`,
        `     (Link Data) Router Interface address: ${near}`,
        `       TOS 0 Metrics: ${metric}`,
      ]),
      [
        "    Link connected to: a Stub Network",
        `     (Link ID) Network/subnet number: ${routerId(n)}`,
        "       TOS 0 Metrics: 1",
      ],
    ]),
    "\t\tNet Link States (Area 0)",
    eachLan(network, (id, members) => [
      lsa(network, "Network Links", `${id} (address of Designated Router)`, members[0]),
      members.map((n) => `\tAttached Router: ${routerId(n)}`),
    ]),
    "\t\tType-10 Opaque Link Area Link States (Area 0)",
    eachRouter(network, (n, ports) =>
      ports.map(({ lan, id, near, speed }) => [
        lsa(network, "Opaque Area Link", "1.0.0.1", n),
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
      ports.map(({ lan, id, near, metric }) => [
        `  id ${id}, data ${near}, Type ${lan ? "Transit (2)" : "PointToPoint (1)"}`,
        `    Topology count: 0, Default metric: ${metric}`,
      ]),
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

/** Each wire and each port on a LAN, as a link between the ids that the dialect gives. */
export function linksOf(dialect, network) {
  const router = (n) => (ISIS[dialect] ? host(network, n) : routerId(n));
  const lanId = (lan, n) => (ISIS[dialect] ? `${router(n)}.0${lan + 1}` : `${address(lan, n)}-lan`);
  const link = (n, to, speed, reverseMetric) => {
    const bandwidth = dialect === "NX-OS" ? Infinity : speed * 1e3;
    return { from: router(n), to, bandwidth, metric: metricOf(n, speed), reverseMetric };
  };
  return [
    ...network.wires.map(([a, b, speed]) => link(a, router(b), speed, metricOf(b, speed))),
    ...network.lans.flatMap((members, lan) =>
      members.map(([n, speed]) => link(n, lanId(lan, members[0][0]), speed, 0)),
    ),
  ];
}

export const wiringOf = (dialect, network) => bandwidthsOf({ links: linksOf(dialect, network) });

/** The least metric from each id to each other. */
export function metricsOf({ links }) {
  const least = {};
  for (const { from, to, metric, reverseMetric = metric } of links) {
    if (metric === undefined) continue;
    least[`${from} ${to}`] = Math.min(least[`${from} ${to}`] ?? Infinity, metric);
    least[`${to} ${from}`] = Math.min(least[`${to} ${from}`] ?? Infinity, reverseMetric);
  }
  return least;
}

/** Mbps by pair of ids. */
export function bandwidthsOf({ links }) {
  const sums = {};
  for (const { from, to, bandwidth = Infinity } of links) {
    const pair = [from, to].sort().join(" ");
    sums[pair] = (sums[pair] ?? 0) + bandwidth;
  }
  return sums;
}
