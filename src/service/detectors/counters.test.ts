import { expect, test } from "vitest";
import { movableClock } from "../../testing/service.js";
import { CounterHistory } from "./counters.js";

test("traffic that moves between sites counts once, and traffic that lasts at both is added", () => {
  const skip = movableClock();
  const history = new CounterHistory(250_000);
  const arrived = (dropped) => {
    skip(100);
    const counters = { target: "web", seconds: 8, droppedPackets: 1, passedBytes: 0 };
    const reports = dropped.map((mbps, at) => ({ node: `site-${at}`, droppedBytes: mbps * 1e6, ...counters }));
    return [...history.read(reports).values()][0].arrived;
  };
  const moving = [[40], [40], [40], [40, 40], [40, 40], [0, 40]];
  expect(moving.map(arrived)).toEqual([40, 40, 40, 40, 40, 40]);
  expect(Array(4).fill([30, 40]).map(arrived)).toEqual([40, 40, 40, 70]);
});
