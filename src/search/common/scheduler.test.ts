import { expect, test } from "vitest";
import { Scheduler } from "./scheduler.js";
import { WorkMeter } from "./work-meter.js";

function taskOf(meter, share, workPerStep, steps = Infinity) {
  const task = {
    work: 0,
    share: () => share,
    isReady: () => task.work < steps * workPerStep,
    step() {
      task.work += workPerStep;
      meter.add(workPerStep);
    },
  };
  return task;
}

test("work goes by the shares, whatever the size of the steps", () => {
  const meter = new WorkMeter();
  const tasks = [taskOf(meter, 3, 1e4), taskOf(meter, 1, 7e4)];
  const scheduler = new Scheduler(meter, tasks);
  for (let step = 0; step < 2000; step++) scheduler.step();
  expect(tasks[0].work / tasks[1].work).toBeCloseTo(3, 1);
});

test("it ends when no task is ready", () => {
  const meter = new WorkMeter();
  const scheduler = new Scheduler(meter, [taskOf(meter, 9, 5, 1), taskOf(meter, 1, 5, 2)]);
  expect([0, 1, 2, 3].map(() => scheduler.step())).toEqual([true, true, true, false]);
});

test("a meter leaves out what a warm solver did before", () => {
  const solver = { work: 1e9 };
  const meter = new WorkMeter(solver);
  solver.work += 5;
  expect(meter.work).toBe(5);
});
