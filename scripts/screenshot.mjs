// Makes docs/report.png from examples/links.yaml. It needs a build, and `chromium` on the PATH.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser } from "./browser.mjs";

const browser = await launchBrowser(execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim());
const folder = mkdtempSync(join(tmpdir(), "scrubplan-"));
try {
  const file = join(folder, "report.html");
  execFileSync(process.execPath, ["dist/cli.js", "plan", "examples/links.yaml", "--threads", "1", "--report", file]);
  const page = await browser.newPage({ viewport: { width: 1200, height: 846 } });
  await page.goto(pathToFileURL(file).href);
  await page.mouse.move(0, 0);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const height = await page.locator("#explorer").evaluate((map) => map.offsetTop + map.offsetHeight + 16);
  await page.screenshot({ path: "docs/report.png", fullPage: true, clip: { x: 0, y: 0, width: 1200, height } });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
