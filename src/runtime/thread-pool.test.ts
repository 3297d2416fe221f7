import { expect, test } from "vitest";
import { Pool } from "./thread-pool.js";

test("a call that needs a thread takes the place of another's helper", () => {
  const pool = new Pool(2);
  const [leads, recalled] = [[], []];
  const request = () => pool.request((thread) => leads.push(thread));
  const lend = () => pool.lend((thread) => recalled.push(thread) && pool.release(thread, false));
  request();
  const helper = lend();
  expect(lend()).toBeUndefined();
  request();
  request();
  expect([leads.length, recalled]).toEqual([2, [helper]]);
  pool.release(leads[0], true);
  expect(leads[2]).toBe(leads[0]);
  pool.close();
  for (const thread of leads.slice(1)) pool.release(thread, true);
});
