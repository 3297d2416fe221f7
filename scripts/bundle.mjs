// Bundles src/ into dist/. Start-up is most of a small run, and a few chunks load faster than many modules.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { bundleReportPage } from "./bundle-report-page.mjs";

rmSync("dist/chunks", { recursive: true, force: true });
const common = { bundle: true, platform: "node", target: "node20", logLevel: "warning" };
await build({
  ...common,
  entryPoints: { index: "src/index.ts", cli: "src/cli/main.ts" },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  format: "esm",
  packages: "external",
});
// One CommonJS file starts a thread sooner than modules do. flatqueue is only a module, so it goes in, with its licence.
await build({
  ...common,
  entryPoints: ["src/runtime/solver-thread.ts"],
  outfile: "dist/solver-thread.cjs",
  format: "cjs",
  external: ["highs"],
  footer: { js: `/* flatqueue\n${readFileSync("node_modules/flatqueue/LICENSE", "utf8")}*/` },
});
chmodSync("dist/cli.js", 0o755);
await bundleReportPage();
