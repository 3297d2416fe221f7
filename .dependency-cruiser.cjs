const SEARCH_USES = ["domain", "solver", "graph", "formulate", "search/common"];

// Each folder of src/ may import only those listed for it, so imports point one way, toward domain/.
const mayImport = {
  domain: [],
  solver: ["domain"],
  graph: ["domain"],
  formulate: ["domain", "solver"],
  check: ["domain", "solver"],
  "search/common": ["domain", "solver", "graph", "formulate"],
  "search/full": SEARCH_USES,
  "search/standing": SEARCH_USES,
  "search/tradeoff": SEARCH_USES,
  read: ["domain"],
  write: ["domain", "solver", "check"],
  runtime: ["domain", "solver", "check", "search"],
  api: ["domain", "solver", "formulate", "check", "search", "read", "write", "runtime"],
  batch: ["domain", "read", "write", "runtime", "api"],
  service: ["domain", "solver", "check", "read", "write", "runtime", "api"],
  agent: ["domain", "read", "write"],
  cli: ["domain", "read", "write", "runtime", "api", "batch", "service", "agent"],
};

module.exports = {
  forbidden: [
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `${folder}-imports`,
      severity: "error",
      from: { path: `^src/${folder}/` },
      to: { path: "^src/", pathNot: `^src/(${[folder, ...allowed].join("|")})/` },
    })),
    {
      name: "solvers-run-in-a-browser",
      severity: "error",
      from: { path: "^src/", pathNot: "^src/(read|write|runtime|api|batch|service|agent|cli)/" },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "one-file-names-the-solver",
      severity: "error",
      from: { pathNot: "^src/solver/highs\\.ts$" },
      to: { path: "node_modules/highs/" },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true },
    },
  ],
  options: {
    exclude: "\\.test\\.ts$|^src/testing/",
    doNotFollow: "node_modules",
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
