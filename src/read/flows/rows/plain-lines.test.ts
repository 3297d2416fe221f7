import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../domain/errors.js";
import { inPieces, SCENARIO } from "../../../testing/samples/flow-exports.js";
import { readAttacks } from "../attacks.js";

const HEADER = "PEER_SRC_IP,IN_IFACE,DST_IP,SAMPLING_RATE,TIMESTAMP_START,TIMESTAMP_END,BYTES";
const RECORD = ["192.0.2.2", "1", "203.0.113.1", "1000", "1790000000.250000", "1790000030", "3000000000"];
const ODD_CELLS = [
  ...["", " ", "0", "007", " 5 ", "1.200", "1e3", "-1", "5x", ".5", "1790000010.", "1790000010123456789"],
  ...["192.0.2.1", "192.0.2.02", "192.0.2.256", "192.0.2", "192.0.2.2.", "192.0.2.2000", "192.0.2.2 ", "0.0.0.0"],
  ...["255.255.255.255", "203.0.113.200", "::ffff:192.0.2.2", "2001:db8::1", "2026-09-21 14:13:40"],
];

/** The result, or the lines at fault. */
function outcome(rows, ending) {
  const text = [HEADER, ...rows, ""].join(ending);
  return readAttacks(inPieces(text), SCENARIO).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    return error.faults.map(({ line }) => line);
  });
}

test("a plain line reads as it does with its cells in quotes", async () => {
  expect(await outcome([RECORD.join()], "\n")).toMatchObject({ records: 1, attacks: [{}] });
  const row = fc.tuple(fc.nat(6), fc.constantFrom(...ODD_CELLS)).map(([column, cell]) => RECORD.with(column, cell));
  const property = fc.asyncProperty(
    fc.array(row, { maxLength: 3 }),
    fc.constantFrom("\n", "\r\n"),
    async (rows, ending) => {
      const [plain, quoted] = ["", '"'].map((quote) =>
        rows.map((cells) => cells.map((cell) => quote + cell + quote).join()),
      );
      expect(await outcome(plain, ending)).toEqual(await outcome(quoted, ending));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
