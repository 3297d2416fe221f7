import { describe, expect, test, vi } from "vitest";
import { VECTORS } from "../../read/flows/packets/vectors.js";
import { filterNamespace, HAS_NAMESPACES } from "../../testing/agent/namespace.js";
import { limitOn, SAMPLES, vectorsOfSamples } from "../../testing/agent/sample-packets.js";
import { nftablesDriver } from "./nftables.js";

const HOUR = 3600;
const SHOP = ["203.0.113.0/25", "2001:db8:5::/48"];
const ntp = (address, size?) => ({ address, protocol: 17, from: 123, to: 80, size });
const TO_SHOP = [ntp("203.0.113.9"), ntp("2001:db8:5::9")];
const driverWith = (options = {}) => nftablesDriver({ owner: "mad", alsoDrop: ["ntp"], ...options });

describe.skipIf(!HAS_NAMESPACES)("with real nftables", () => {
  test("each signature drops the packets whose flow records have its vector, and no others", async () => {
    const vectors = await vectorsOfSamples();
    expect(new Set(vectors)).toEqual(new Set(VECTORS));
    const { passing } = await filterNamespace();
    const kinds = [...VECTORS.map((vector) => ({ vector })), {}, { exceptVectors: ["syn", "dns", "slowloris"] }];
    const addresses = (at) => [`203.0.113.${at + 1}`, `2001:db8::${at + 1}`];
    const limits = kinds.map((kind, at) =>
      limitOn([`${addresses(at)[0]}/32`, `${addresses(at)[1]}/128`], undefined, kind),
    );
    expect((await driverWith({ alsoDrop: ["all"] }).enforce(limits, HOUR)).skipped).toEqual([]);

    const sent = limits.flatMap(({ vector, exceptVectors = [] }, at) =>
      addresses(at).flatMap((address) =>
        SAMPLES.map((sample, n) => {
          const spared = vector ? vectors[n] !== vector : exceptVectors.includes(vectors[n]);
          return { ...sample, address, spared };
        }),
      ),
    );
    expect(passing(sent)).toEqual(sent.filter(({ spared }) => spared));
  });

  test("it drops only for the prefixes, reports what it dropped, and stops when the limit goes", async () => {
    const { passing } = await filterNamespace();
    const [driver, limits] = [driverWith(), [limitOn(SHOP, "ntp")]];
    const beside = [ntp("203.0.113.128"), ntp("2001:db8:6::9")];
    await driver.enforce(limits, HOUR);
    expect(passing([...TO_SHOP, ...beside])).toEqual(beside);
    const counted = { target: SHOP[0], vector: "ntp", droppedPackets: 2, droppedBytes: 60 + 80, passedBytes: 0 };
    expect((await driver.enforce(limits, HOUR)).traffic).toMatchObject([counted]);
    expect((await driver.enforce([], HOUR)).traffic).toMatchObject([{ droppedPackets: 0 }]);
    expect(passing(TO_SHOP)).toEqual(TO_SHOP);
  });

  test("a limit that would hit legitimate traffic, or has no signature, is skipped and drops nothing", async () => {
    const { passing } = await filterNamespace();
    const limits = ["ntp", "syn", undefined, "slowloris", "ssdp"].map((vector) => limitOn(SHOP, vector));
    const { skipped } = await driverWith({ alsoDrop: [] }).enforce(limits, HOUR);
    expect(skipped.map(({ reason }) => reason)).toEqual(
      [/--also-drop ntp/, /--also-drop syn/, /--also-drop all/, /no signature/].map((text) =>
        expect.stringMatching(text),
      ),
    );
    expect(passing([...TO_SHOP, { ...TO_SHOP[0], from: 1900 }])).toEqual(TO_SHOP);
  });

  test("with passExcess, what is beyond the rate passes and is counted", async () => {
    const { passing } = await filterNamespace();
    const driver = driverWith({ passExcess: true });
    const limits = [limitOn(SHOP, "ntp", { mbps: 1e-6 }), limitOn(["192.0.2.0/24"], "ntp", { mbps: 5e6 })];
    await driver.enforce(limits, HOUR);
    // The bucket starts with 65,535 bytes.
    expect(passing(Array(100).fill(ntp("203.0.113.9", 980)))).toHaveLength(35);
    expect((await driver.enforce(limits, HOUR)).traffic[0]).toMatchObject({ droppedBytes: 65e3, passedBytes: 35e3 });
  });

  test("the kernel ends limits that no agent renews, and a renewal brings them back", async () => {
    const { passing } = await filterNamespace();
    const [driver, limits] = [driverWith(), [limitOn(SHOP, "ntp")]];
    await driver.enforce(limits, HOUR);
    await driver.enforce(limits, 1);
    await vi.waitFor(() => expect(passing(TO_SHOP)).toEqual(TO_SHOP), { timeout: 30_000, interval: 500 });
    await driver.enforce(limits, 365 * 24 * HOUR);
    expect(passing(TO_SHOP)).toEqual([]);
  });

  test.each(["flush ruleset", "flush table inet scrubplan_mad", "flush set inet scrubplan_mad ipv6_0"])(
    "it repairs its table after %s",
    async (damage) => {
      const { nft, passing } = await filterNamespace();
      const [driver, limits] = [driverWith(), [limitOn(SHOP, "ntp")]];
      await driver.enforce(limits, HOUR);
      nft(damage);
      expect(passing(TO_SHOP)).not.toEqual([]);
      await driver.enforce(limits, HOUR);
      expect(passing(TO_SHOP)).toEqual([]);
    },
  );

  test("names stay text, other tables stay as they are, and a change that fails changes nothing", async () => {
    const { nft, passing } = await filterNamespace();
    const name = '"; }\nflush ruleset\n#';
    nft("add table inet firewall");
    const driver = driverWith({ owner: name });
    await driver.enforce([limitOn(SHOP, "ntp", { target: name }), limitOn(SHOP, name)], HOUR);
    expect(nft("list tables")).toMatch(/^table inet firewall\ntable inet scrubplan_\w+\n$/);
    await expect(driver.enforce([limitOn(["203.0.113.0/33"], "ntp")], HOUR)).rejects.toThrow(/^nft failed/);
    expect(passing(TO_SHOP)).toEqual([]);
  });
});
