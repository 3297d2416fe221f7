import { expect, test } from "vitest";
import { parseRate } from "./rates.js";

test("rates are read in their units, and doubtful ones are refused", () => {
  const rates = ["40", "300M", "1.1gbps", "125 MB/s", "1,5 Gbps", "1 200"];
  expect(rates.map((text) => parseRate(text).value)).toEqual([40, 300, 1100, 1000, 1500, 1200]);
  for (const text of ["1,200", "5 Mpps", "10 GB", "-5", "1e999"]) expect(parseRate(text)).toHaveProperty("fault");
});

test.each(["１．５ Ｇｂｐｓ", "1.5\u00a0Gbps", "1\u202f500", "１５００\u3000Mbps"])("%j is 1,500 Mbps", (text) => {
  expect(parseRate(text)).toEqual({ value: 1500 });
});
