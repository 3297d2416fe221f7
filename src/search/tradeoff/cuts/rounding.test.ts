import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "../../../testing/tiny/tiny-tradeoffs.js";
import { Random } from "../../common/random.js";
import { PlaneRounder } from "./rounding.js";

const dot = (weights, values) => weights.reduce((sum, weight, at) => sum + weight * values[at], 0);

/** Three sites with two filter types, and two owners of quotas: cell 2v + k is owner k's at site v. */
function draw(random) {
  const sites = [0, 1, 2].map(() => ({
    running: random.next() < 0.2 ? 3 : 0,
    offers: [{ capacity: 2 + random.below(3) }, { capacity: 5 + random.below(6) }],
  }));
  const capacityOf = (node, counts) =>
    sites[node].running +
    dot(
      counts,
      sites[node].offers.map(({ capacity }) => capacity),
    );
  const hostable = sites.map((_, node) => capacityOf(node, [random.below(3), 1]));
  const nodeOf = [0, 0, 1, 1, 2, 2];
  const most = nodeOf.map((node) => Math.min(hostable[node], 3 + random.below(12)));
  const planes = [0, 1].slice(0, 1 + random.below(2)).map((owner) => ({
    constant: 4 + 12 * random.next(),
    cells: [owner, 2 + owner, 4 + random.below(2)],
    weights: [1, 1, 1].map((weight) => (random.next() < 0.5 ? weight : random.next())),
    needs: [],
  }));
  /** Hands out each site's capacity, to one owner first. */
  const pointOf = (counts) => {
    const quotas = counts.flatMap((own, node) => {
      const [room, first] = [Math.min(hostable[node], capacityOf(node, own)), random.below(2)];
      const taken = Math.min(room, most[2 * node + first]) * (random.next() < 0.7 ? 1 : random.next());
      const rest = random.next() < 0.8 ? Math.min(room - taken, most[2 * node + 1 - first]) : 0;
      return first === 0 ? [taken, rest] : [rest, taken];
    });
    return { quotas, counts: new Map([...counts.entries()].filter(([, own]) => own.some((count) => count > 0))) };
  };
  const indexOf = nodeOf.map(() => ({ network: { instance: { sites, pools: 1 }, hostable } }));
  return { quotaIndex: { nodeOf, most, indexOf, commodityOf: () => ({ usage: [1] }) }, planes, pointOf };
}

function heightOf({ constant, cells, weights, filters = [] }, { quotas, counts }) {
  const counted = [...filters].reduce((sum, [node, each]) => sum + dot(each, counts.get(node) ?? [0, 0]), 0);
  return (
    constant -
    counted -
    dot(
      weights,
      cells.map((cell) => quotas[cell]),
    )
  );
}

test("a rounded plane is as high as it says, and never above its planes' leak at whole counts", () => {
  let gained = 0;
  const property = fc.property(fc.noBias(fc.nat()), (seed) => {
    const random = new Random(seed);
    const { quotaIndex, planes, pointOf } = draw(random);
    const fractional = pointOf([0, 1, 2].map(() => [0, 1].map(() => (random.next() < 0.4 ? 1.5 * random.next() : 0))));
    const { height, gains, plane } = new PlaneRounder(quotaIndex, fractional).round(planes);
    const rounded = plane();
    if (gains) gained++;
    expect(heightOf(rounded, fractional)).toBeCloseTo(height, 9);
    let worst = -Infinity;
    for (let code = 0; code < 6 ** 3; code++) {
      const whole = pointOf(
        [1, 6, 36].map((unit) => Math.floor(code / unit) % 6).map((mix) => [mix % 3, mix > 2 ? 1 : 0]),
      );
      const leak = planes.reduce((sum, each) => sum + Math.max(0, heightOf(each, whole)), 0);
      worst = Math.max(worst, heightOf(rounded, whole) - leak);
    }
    expect(worst).toBeLessThan(1e-9);
  });
  fc.assert(property, runs(600));
  expect(gained).toBeGreaterThan(30);
}, 600_000);
