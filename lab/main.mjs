// The lab's trials. Each floods the target once, and says what must then arrive. lab/run starts this.
import { fileURLToPath } from "node:url";
import { readScenario } from "../dist/index.js";
import { log, startDefence } from "./defence.mjs";
import { buildNetwork } from "./network.mjs";
import { TARGET } from "./settings.mjs";
import { raisePriority, startTarget } from "./traffic.mjs";

const ROUTES = ["west north", "west south", "east north", "east south"].map((start) => `${start} customer`.split(" "));
const [FIRST, DETOUR] = ROUTES;

const isClean = ({ attackPackets }) => attackPackets === 0;
const isCrowded = ({ legitimateShare }) => legitimateShare < 0.9;
const isSafe = (result) => isClean(result) && result.legitimateShare === 1;
const isProtected = ({ alerts }) => alerts[0]?.status === "protected";
const isLost = ({ plan }, site) => plan.placements.every(({ node }) => node !== site);

const fileOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const scenario = await readScenario(fileOf("network.yaml"));
const network = buildNetwork(scenario);
raisePriority();
const flood = await startTarget();
let failures = 0;

async function trial(name, route, isExpected, event) {
  network.steer(route);
  const result = await flood(route[0], event);
  const { attackMbps, attackPackets, legitimateShare, seconds } = result;
  const cells = [
    name,
    route.slice(0, -1).join(", "),
    attackPackets === 0 ? "none" : `${attackMbps.toFixed(2)} Mbps`,
    `${Math.floor(100 * legitimateShare)}%`,
    ...[seconds.toLastAttack, seconds.toLastLoss].map((time) => (time ? `${time.toFixed(2)} s` : "")),
    isExpected(result) ? "yes" : "NO",
  ];
  if (!isExpected(result)) failures++;
  console.log(`| ${cells.join(" | ")} |`);
}

async function raiseAlert({ api, until }) {
  await api("PUT", "/alerts/flood", { address: TARGET, rate: scenario.threats[0].rate, vector: "ntp" });
  await until("the target is protected", isProtected);
}

async function withTargetsProtected() {
  const defence = await startDefence(fileOf("targets-only.yaml"));
  await raiseAlert(defence);
  await trial("A plan for the target alone", FIRST, (result) => isClean(result) && isCrowded(result));
  await defence.stop();
}

async function withLinksProtected() {
  const defence = await startDefence(fileOf("network.yaml"));
  await trial("A plan for the links too: the alert", FIRST, isSafe, () => raiseAlert(defence));
  for (const route of ROUTES.slice(1)) await trial("The next route", route, isSafe);

  const [border, core] = FIRST;
  network.steer(DETOUR, 1);
  await trial(`The link to ${core} fails`, FIRST, isSafe, () => network.setLink(border, core, "down"));
  network.setLink(border, core, "up");

  const { plan } = await defence.api("GET", "/state");
  const quotaAt = (site) => plan.quotas.reduce((sum, { node, rate }) => sum + (node === site ? rate : 0), 0);
  const [busiest, next] = FIRST.toSorted((a, b) => quotaAt(b) - quotaAt(a));
  await trial(`The site ${busiest} is lost`, FIRST, isSafe, async () => {
    await defence.lose(busiest);
    await defence.until("the rest protect the target", (state) => isLost(state, busiest) && isProtected(state));
  });

  await defence.lose(next);
  const { leak } = (await defence.until("it does without that filter", (state) => isLost(state, next))).plan;
  const isAsStated = ({ attackMbps }) => attackMbps > leak / 2 && attackMbps <= 1.1 * leak;
  await trial(`The filter at ${next} is taken away too; stated leak ${leak.toFixed(2)} Mbps`, FIRST, isAsStated);
  await defence.stop();
}

console.log(
  "| trial | route | attack at the target | legitimate flow | last attack packet | last loss | as expected |",
);
console.log("|---|---|---|---|---|---|---|");
try {
  await trial("No plan", FIRST, (result) => result.attackMbps > 1 && isCrowded(result));
  await withTargetsProtected();
  await withLinksProtected();
} catch (error) {
  console.error(error.message);
  failures++;
}
if (failures > 0) console.error(log.join("\n"));
process.exit(failures > 0 ? 1 : 0);
