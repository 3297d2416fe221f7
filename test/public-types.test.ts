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

test("every type in a public signature is exported", () => {
  const index = join(ROOT, "src/index.ts");
  const program = ts.createProgram([index], { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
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
