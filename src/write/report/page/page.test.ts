import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../../../../scripts/browser.mjs";
import { report } from "../../../api/report.js";
import { optionalProgram } from "../../../testing/command.js";
import {
  europe,
  fullPlan,
  grid,
  leakyPlan,
  openReport,
  standingPlan,
  threatenedEurope,
} from "../../../testing/report-page.js";

const chromium = optionalProgram("chromium", "the report's tests in a browser");

const texts = async (page, selector) =>
  (await page.locator(selector).allTextContents()).map((text) => text.replace(/\s+/g, " ").trim());
const column = (page, table, index) => texts(page, `#${table} td:nth-child(${index})`);
const picture = (page) =>
  page.locator("canvas").evaluate(async (canvas) => {
    await new Promise(requestAnimationFrame);
    return canvas.toDataURL();
  });

/** How many of the map's pixels have exactly one of the theme's colours. */
function pixelsOf(page, colour) {
  return page.locator("canvas").evaluate(async (canvas, name) => {
    await new Promise(requestAnimationFrame);
    const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`).slice(1);
    const [red, green, blue] = hex.match(/../g).map((pair) => Number.parseInt(pair, 16));
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
      if (data[at] === red && data[at + 1] === green && data[at + 2] === blue) count++;
    return count;
  }, colour);
}

describe.skipIf(!chromium)("the report in a browser", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser(chromium);
  });
  afterAll(() => browser?.close());
  const open = async (result, options?, scenario = europe()) =>
    openReport(browser, await report(scenario, result), options);

  /** Under igp the flood keeps to Lisbon, Madrid, Paris and Berlin, so the hub needs no filter. */
  function routed(keys) {
    const links = europe().links.map((link) => ({ ...link, metric: link.to === "hub" ? 9 : 1 }));
    Object.assign(links[0], { load: 1000, penalty: 0.5 });
    Object.assign(links[1], { bandwidth: 11_000 });
    const { placements, quotas } = fullPlan();
    const offHub = ({ node }) => node !== "hub";
    const plan = { model: "full", placements: placements.filter(offHub), quotas: quotas.filter(offHub) };
    const scenario = { ...europe(), links, routing: "igp", failures: 0, protect: "links", ...keys };
    return { scenario, plan: { ...plan, overloads: [{ from: "lis", to: "mad", rate: 8000 }] } };
  }

  test("links are coloured by their worst load, until an attack's own links are shown", async () => {
    const { scenario, plan } = routed();
    const page = await open({ ...plan, goal: { kind: "max-leak", value: 0 }, bound: 5300 }, undefined, scenario);
    expect(await column(page, "exposed", 5)).toEqual(["260%", "91%"]);
    expect(await page.locator("#verdict").textContent()).toMatch(
      /fill 1 link on the way.*cost plus penalty below 5,300/s,
    );
    const shown = () =>
      Promise.all(["light", "busy", "over", "taken"].map(async (name) => (await pixelsOf(page, name)) > 50));
    expect(await shown()).toEqual([true, true, true, false]);
    await page.locator("#attack").selectOption("0");
    expect(await shown()).toEqual([false, false, false, true]);
  });

  test("a case's weakest route keeps to the IGP's", async () => {
    const threats = [{ id: "flood", sources: ["lis"], targets: ["ber"], rate: 3000 }];
    const { scenario, plan } = routed({ attacks: [], threats, protect: "targets" });
    const page = await open({ model: "full", placements: plan.placements, quotas: [] }, undefined, scenario);
    expect(await page.locator("#details").textContent()).toMatch(/weakest route stops 13 Gbps.*Madrid.*Paris/s);
  });

  test("choosing an attack shows its least-filtered route and what is left at each hop", async () => {
    const page = await open(fullPlan());
    expect(await pixelsOf(page, "land")).toBeGreaterThan(50_000);
    expect(await texts(page, "#legend li")).toContain("Node without coordinates");
    const before = await pixelsOf(page, "attack");
    await page.locator("#attacks").getByRole("button", { name: "ntp" }).click();
    expect(await texts(page, ".hop bdi")).toEqual(["Lisbon", "Madrid", "Paris", "Berlin"]);
    expect(await texts(page, ".hop > span")).toEqual(["12 Gbps", "10 Gbps", "3 Gbps", "0 Mbps"]);
    expect(await pixelsOf(page, "attack")).toBeGreaterThan(before + 200);
    await page.locator("#sites").getByRole("button", { name: "Berlin" }).click();
    expect(await texts(page, ".facts b")).toEqual(["4 × xdp", "4 Gbps", "400", "3.9 Gbps"]);
  });

  test("the keyboard zooms, pans, chooses and sorts", async () => {
    const page = await open(fullPlan());
    const seen = [await picture(page)];
    for (const key of ["+", "ArrowLeft", "0"]) {
      await page.locator("canvas").press(key);
      seen.push(await picture(page));
    }
    expect(seen.map((image) => seen.indexOf(image))).toEqual([0, 1, 2, 0]);
    await page.locator("#attack").press("ArrowDown");
    expect(await texts(page, "#details h3")).toEqual(["Lisbon → Berlin, 12 Gbps"]);
    await page.keyboard.press("Escape");
    expect(await texts(page, ".hop")).toEqual([]);

    await page.locator("#attacks").getByRole("button", { name: "Rate" }).press("Enter");
    expect(await column(page, "attacks", 4)).toEqual(["12 Gbps", "900 Mbps"]);
    await page.keyboard.press("Enter");
    expect(await column(page, "attacks", 4)).toEqual(["900 Mbps", "12 Gbps"]);
    await page.locator("#sites").getByRole("button", { name: "Site" }).press("Space");
    expect(await texts(page, "#sites bdi")).toEqual(["Berlin", "Hub", "Madrid", "Paris"]);
  });

  test("the wheel zooms and a drag pans", async () => {
    const page = await open(fullPlan());
    const whole = await picture(page);
    await page.locator("canvas").hover();
    await page.mouse.wheel(0, -300);
    await expect.poll(async () => (await picture(page)) === whole, { timeout: 30_000 }).toBe(false);
    const zoomed = await picture(page);
    await page.mouse.down();
    await page.mouse.move(200, 500);
    await page.mouse.up();
    expect((await picture(page)) === zoomed).toBe(false);
  });

  test("the same place stays in the middle when the window is resized", async () => {
    const { scenario, plan } = grid(12, true);
    const page = await open(plan, {}, scenario);
    await page.locator("#sites").getByRole("button", { name: "Site 26" }).click();
    await page.setViewportSize({ width: 700, height: 600 });
    await picture(page);
    await page.locator("canvas").hover();
    expect(await texts(page, "#tooltip bdi")).toEqual(["Site 26"]);
  });

  test("on a phone the sites come before the map, and no column is cut off", async () => {
    const page = await open(fullPlan(), { isMobile: true, viewport: { width: 340, height: 700 } });
    const [sites, map] = await Promise.all(["#sites", "#map"].map((part) => page.locator(part).boundingBox()));
    expect(sites.y).toBeLessThan(map.y);
    const isCut = (cell) => cell.getBoundingClientRect().right > 340 || cell.scrollWidth > cell.clientWidth;
    const cells = await page.locator("td, th").all();
    expect(cells.length).toBeGreaterThan(20);
    for (const cell of cells) expect(await cell.evaluate(isCut)).toBe(false);
  });

  test("two fingers zoom", async () => {
    const page = await open(fullPlan(), { hasTouch: true, isMobile: true, viewport: { width: 390, height: 900 } });
    await page.locator("#map").scrollIntoViewIfNeeded();
    const { y } = await page.locator("canvas").boundingBox();
    const device = await page.context().newCDPSession(page);
    for (const [type, apart] of [
      ["touchStart", 20],
      ["touchMove", 50],
      ["touchMove", 90],
    ]) {
      const touchPoints = [-1, 1].map((side) => ({ x: 195 + side * apart, y: y + 150 }));
      await device.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    await page.locator("canvas.zoomed").waitFor();
    expect(await page.evaluate(() => visualViewport.scale)).toBe(1);
  });

  test("a frontier's points open their plans, with the worst routing and the full links", async () => {
    const page = await open({ model: "node-arc", points: [0, 3, 7].map(leakyPlan) });
    await page.getByLabel("Plan 2: cost 300, leak at most 4.9 Gbps").click();
    expect(await texts(page, "#verdict h2")).toEqual([
      expect.stringContaining("cost of 300, at most 4.9 Gbps of 12.9 Gbps"),
    ]);
    expect(await column(page, "sites", 2)).toEqual(["3 × xdp"]);
    expect(await column(page, "attacks", 6)).toEqual(["4 Gbps", "900 Mbps"]);
    expect((await column(page, "bottlenecks", 3)).sort()).toEqual(["2 Gbps", "5 Gbps"]);
    expect(await pixelsOf(page, "full")).toBeGreaterThan(200);
    await page.locator("#attack").selectOption("0");
    expect(await texts(page, "#details > p")).toEqual([
      "In this routing it sends 7 Gbps on 2 routes, and 4 Gbps gets through.",
    ]);
  });

  test("with no plan, the route at fault is shown", async () => {
    const route = ["lis", "hub", "ber"];
    const page = await open({
      status: "infeasible",
      reason: { attacks: ["ntp"], nodes: route, route, message: "Too small." },
    });
    expect(await texts(page, "#legend li")).toContain("Route at fault");
    expect(await texts(page, "#faults bdi")).toEqual(["Lisbon", "Hub", "Berlin"]);
    expect(await column(page, "attacks", 5)).toEqual(["Yes", "No"]);
    expect(await pixelsOf(page, "attack")).toBeGreaterThan(500);
  });

  test("the keyboard picks a threat and a lost site, and the route, quotas and headroom follow", async () => {
    const page = await open(standingPlan(), {}, threatenedEurope());
    expect(await texts(page, "#details h3")).toEqual(["flood, without Lisbon"]);
    expect(await texts(page, ".hop bdi")).toEqual(["Lisbon", "Madrid", "Paris"]);
    expect(await column(page, "targets", 2)).toEqual(["3 Gbps", "6 Gbps"]);
    expect(await pixelsOf(page, "lost")).toBeGreaterThan(30);
    await page.locator("#lost").press("Home");
    expect(await column(page, "targets", 2)).toEqual(["8 Gbps", "10 Gbps"]);
    expect(await pixelsOf(page, "lost")).toBe(0);

    await page.locator("#threat").press("ArrowDown");
    expect(await texts(page, "#quotas td:first-child bdi")).toEqual(["Lisbon"]);
    await page.locator("#sites").getByRole("button", { name: "Lisbon" }).press("Enter");
    await page.getByRole("button", { name: "without these filters" }).press("Enter");
    expect(await texts(page, "#lost option:checked")).toEqual(["Lisbon"]);
    expect(await texts(page, "#quotas td:first-child bdi")).toEqual(["Berlin"]);
    expect(await texts(page, ".hop small:last-child:not(button *)")).toEqual([
      "its filters are lost",
      "filters 2 Gbps",
    ]);

    await page.emulateMedia({ media: "print" });
    expect(await page.getByRole("heading", { name: "march, without Lisbon" }).isVisible()).toBe(true);
    expect(await page.locator("#threat").isVisible()).toBe(false);
  });

  test("a frontier keeps the chosen case from plan to plan", async () => {
    const points = [standingPlan().placements.slice(0, 1), standingPlan().placements].map((placements) => ({
      placements,
    }));
    const page = await open({ model: "pooled", points }, {}, threatenedEurope());
    await page.locator("#threats").getByRole("button", { name: "march" }).click();
    await page.locator("#lost").selectOption({ label: "Lisbon" });
    expect(await texts(page, "#details > p")).toContainEqual(expect.stringContaining("Nothing gets through"));
    await page.locator("#plans").getByRole("button", { name: "Plan 1" }).click();
    expect(await texts(page, "#details h3")).toEqual(["march, without Lisbon"]);
    expect(await texts(page, "#details > p")).toContainEqual(expect.stringContaining("At most 2 Gbps gets through"));
  });

  test("with no plan for a threat, its route and the lost site are shown", async () => {
    const route = ["rom", "ber"];
    const reason = { threat: "flood", lost: ["ber"], attacks: [], nodes: route, route, message: "Too small." };
    const page = await open({ status: "infeasible", reason }, {}, threatenedEurope());
    expect(await texts(page, "#details h3")).toEqual(["flood, without Berlin"]);
    expect(await texts(page, "#legend li")).toEqual(expect.arrayContaining(["Route at fault", "Filters lost"]));
    expect(await page.locator("select:visible").count()).toBe(0);
  });

  test("markup in a threat, a vector or a lost site stays text", async () => {
    const odd = `</option><img src=x>"&amp;`;
    const rename = (value) =>
      JSON.parse(JSON.stringify(value).replace(/"(march|ntp|Lisbon|xdp)"/g, () => JSON.stringify(odd)));
    const page = await open(rename(standingPlan()), {}, rename(threatenedEurope()));
    await page.locator("#threat").selectOption({ label: odd });
    expect(await column(page, "quotas", 3)).toEqual([odd]);
    expect(await texts(page, "#lost option")).toContain(odd);
    expect(await page.locator("img").count()).toBe(0);
  });

  test("markup in a label, an id or the title stays text", async () => {
    const odd = `</script><!--<img src=x>"'&amp;$&`;
    const rename = (value) =>
      JSON.parse(
        JSON.stringify(value)
          .replace(/"(Paris|ntp|xdp|mad)"/g, () => JSON.stringify(odd))
          .replaceAll('"ber"', '"__proto__"'),
      );
    const page = await openReport(
      browser,
      await report(rename(europe()), rename(fullPlan()), { title: `</title>${odd}` }),
    );
    await page.locator("#attack").selectOption("0");
    expect(await page.title()).toContain(`</title>${odd}`);
    expect(await texts(page, ".hop button")).toEqual(["Lisbon lis", `Madrid ${odd}`, `${odd} par`, "Berlin __proto__"]);
    expect(await column(page, "attacks", 1)).toEqual([odd, "dns"]);
    expect(await column(page, "sites", 2)).toContain(`7 × ${odd}`);
    expect(await page.locator("img").count()).toBe(0);
  });

  test("on a dark phone it fits the width, and it prints light and whole", async () => {
    const { scenario, plan } = grid(9, false);
    const page = await open(plan, { colorScheme: "dark", viewport: { width: 360, height: 700 } }, scenario);
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await background()).toBe("rgb(15, 20, 26)");
    await page.emulateMedia({ media: "print" });
    expect(await background()).toBe("rgb(255, 255, 255)");
    expect(
      await page.locator(".scroll").evaluateAll((boxes) => boxes.map((box) => box.scrollHeight - box.clientHeight)),
    ).toEqual([0, 0]);
    await page.emulateMedia({ media: "screen" });
    await page.getByRole("button", { name: "Light theme" }).click();
    expect(await background()).toBe("rgb(245, 246, 248)");
  });

  test("without scripts, the verdict and the tables still show", async () => {
    const page = await open(fullPlan(), { javaScriptEnabled: false });
    expect(await texts(page, "h1")).toEqual([expect.stringContaining("cost of 2,300")]);
    expect(await column(page, "sites", 2)).toHaveLength(4);
  });

  test.each([
    ["3,844 nodes on a map", () => grid(62, true)],
    ["3,844 nodes without coordinates", () => grid(62, false)],
    ["one node", () => grid(1, false)],
  ])("it draws %s", async (_, make) => {
    const { scenario, plan } = make();
    const page = await open(plan, {}, scenario);
    await page.locator("#attack").selectOption("0");
    expect(await texts(page, ".hop")).toHaveLength(2 * Math.sqrt(scenario.nodes.length) - 1);
    expect(await pixelsOf(page, "attack")).toBeGreaterThan(5);
  });
});
