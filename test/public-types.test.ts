import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "../src/testing/command.js";

/** The names of the types that are declared in src/ and that a declaration mentions, but for its bodies. */
function* typesIn(node, checker) {
  if (ts.isBlock(node) || ts.isTypeQueryNode(node)) return;
  if (ts.isTypeReferenceNode(node)) {
    const symbol = resolved(checker.getSymbolAtLocation(node.typeName), checker);
    const [declaration] = symbol.declarations ?? [];
    const isOurs = declaration?.getSourceFile().fileName.startsWith(join(ROOT, "src"));
    const isExported = isOurs && ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export;
    if (isExported) yield symbol;
  }
  for (const child of node.getChildren()) yield* typesIn(child, checker);
}

const resolved = (symbol, checker) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

const index = join(ROOT, "src/index.ts");

/** The manual's examples that use the library, by the name of a file that each could be. */
const examples = new Map(
  readdirSync(join(ROOT, "docs"))
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...readFileSync(join(ROOT, "docs", page), "utf8").matchAll(/^```[jt]s\n([\s\S]*?)^```$/gm)]
        .filter(([, code]) => code.includes('from "scrubplan"'))
        .map(([, code], at) => [join(ROOT, "docs", `${page}.${at}.mts`), code]),
    ),
);

const options = {
  module: ts.ModuleKind.NodeNext,
  strict: true,
  // Most examples are JavaScript, whose parameters have no types.
  noImplicitAny: false,
  lib: ["lib.es2023.d.ts", "lib.dom.d.ts"],
  types: ["node"],
  paths: { scrubplan: [index] },
};
const host = ts.createCompilerHost(options);
const { getSourceFile } = host;
host.getSourceFile = (name, version) =>
  examples.has(name) ? ts.createSourceFile(name, examples.get(name), version) : getSourceFile(name, version);
const program = ts.createProgram([index, ...examples.keys()], options, host);

test("the manual's examples have the right types", () => {
  const faults = [...examples.keys()].flatMap((name) => program.getSemanticDiagnostics(program.getSourceFile(name)));
  expect(examples.size).toBeGreaterThan(4);
  expect(ts.formatDiagnostics(faults, host)).toBe("");
});

test("every type in a public signature is exported", () => {
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(index));
  const exported = new Set(checker.getExportsOfModule(module).map((symbol) => resolved(symbol, checker)));
  const missing = [...exported]
    .flatMap(({ declarations }) => declarations.flatMap((declaration) => [...typesIn(declaration, checker)]))
    .filter((symbol) => !exported.has(symbol))
    .map(({ name, declarations }) => `${name} of ${declarations[0].getSourceFile().fileName}`);
  expect(exported.size).toBeGreaterThan(50);
  expect([...new Set(missing)]).toEqual([]);
});
