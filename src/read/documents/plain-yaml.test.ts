import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { InputError } from "../../domain/errors.js";
import { ROOT } from "../../testing/command.js";
import { edits, mutated, YAML } from "../../testing/samples/reader-samples.js";
import { Findings } from "../findings.js";
import { parseDocument } from "./document.js";
import { NotPlain, parsePlainYaml } from "./plain-yaml.js";
import { parseYaml } from "./yaml.js";

const SAMPLES = [
  "a: |\n  one\n  # two\nb: >-\n  three\n\n  four\nc: |+\n  k: v\n\n",
  "- |\n  text\n- >\n  - not a list\n",
  "a: one\n  two\nb:\n  three\n  four\nc:\n  - five\n    six\n",
  "a: [\n  one, # first\n  two,\n]\nb: {\n  c: d,\n  e: [f, {g: h}]\n}\n",
  'a: [one\n  two, three]\nb: {c:\n    d, e}\nf: [g: h, {"i":j}]\n',
  "a: 'it''s'\nb: \"tab\\t\\u00e9\\\"\"\nc: 'x # y'\n'd: e': \"one\n  two\"\n",
  'a: \'x\'\n"b": "y: [z]"\nc: it\'s "so"\nd: \'\'\n',
  "# top\n---\na: b # c\n# d\ne: f#g\nh: # i\n    # j\n  - k\nl: http://m/#n\n",
  "a: &x {b: c}\nd: *x\ne: &y\n  - f\ng: [*y, &z h, *z]\n",
  "a: &x {b: c, d: e}\nf:\n  <<: *x\n  b: own\ng: {<<: [{d: first}, *x]}\nh:\n  <<: {i: j}\n",
  "- - a\n  - b: c\n    d:\n    - e\n-\n  f: -1\n- 1:2\n",
  "%YAML 1.2\n---\n? a\n: !!str b\nc:\td\n...\n",
];

test.each(SAMPLES)("%j reads as the library reads it", (text) => {
  const { data } = parseDocument({ file: "a.yaml", text }, new Findings());
  expect(data).toEqual(parse(text, { schema: "failsafe", merge: true }));
});

test("what the plain YAML parser accepts, the library reads the same", () => {
  let accepted = 0;
  const property = fc.property(fc.constantFrom(YAML, YAML, YAML, ...SAMPLES), edits, (text, changes) => {
    const input = { file: "a.yaml", text: mutated(text, changes).toString() };
    let data: unknown;
    try {
      data = parsePlainYaml(input);
    } catch (error) {
      return error instanceof NotPlain || error instanceof InputError;
    }
    expect(data, input.text).toEqual(parseYaml(input)());
    accepted++;
    return true;
  });
  fc.assert(property, { seed: 1, numRuns: 8000 });
  expect(accepted).toBeGreaterThan(500);
});

test.each([
  YAML,
  ...readdirSync(join(ROOT, "examples"))
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => readFileSync(join(ROOT, "examples", name), "utf8")),
])("the plain parser reads ordinary scenario %# itself", (text) => {
  const input = { file: "a.yaml", text };
  expect(parsePlainYaml(input)).toEqual(parseYaml(input)());
});
