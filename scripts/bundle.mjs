// Bundles src/ into dist/. Start-up is most of a small run, and a few chunks load faster than many modules.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { bundleReportPage } from "./bundle-report-page.mjs";

rmSync("dist/chunks", { recursive: true, force: true });
const common = { bundle: true, platform: "node", target: "node20", logLevel: "warning" };
await build({
  ...common,
  entryPoints: { index: "src/index.ts" },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  format: "esm",
  packages: "external",
});
await build({ ...common, entryPoints: ["src/cli/main.ts"], outfile: "dist/cli.js", format: "esm" });
// One CommonJS file starts sooner than modules do. flatqueue is only a module, so it goes in, with its licence.
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
await build({
  ...common,
  entryPoints: { program: "src/cli/program.ts", "solver-thread": "src/runtime/solver-thread.ts" },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "__filename" },
  external: Object.keys(dependencies).filter((name) => name !== "flatqueue"),
  footer: {
    js: `/* flatqueue
${readFileSync("node_modules/flatqueue/LICENSE", "utf8")}*/`,
  },
});
chmodSync("dist/cli.js", 0o755);
await bundleReportPage();
