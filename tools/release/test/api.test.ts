// `npm run api` rewrites the reports.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import ts from "@tsd/typescript";
import { expect, test } from "vitest";
import { PUBLISHED } from "./published.js";

const entriesOf = ({ directory, manifest }) =>
  Object.entries<any>(manifest.exports).flatMap(([subpath, { types }]) =>
    types && !["./unchecked", "./internal"].includes(subpath)
      ? [[subpath, `${directory}/${types}`]]
      : [],
  );
const program = ts.createProgram(
  PUBLISHED.flatMap(entriesOf).map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const target = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** Each export's declaration, then the package's own unexported types that those are made of. */
function report(entry, file) {
  const seen = new Set();
  const pending: any[] = [];
  const isOwn = (node) =>
    dirname(node.getSourceFile().fileName).startsWith(`${entry.directory}/dist`);
  const follow = (node) => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    if (
      symbol &&
      target(symbol).flags &
        (ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Interface | ts.SymbolFlags.Class)
    )
      pending.push(target(symbol));
    ts.forEachChild(node, follow);
  };
  const declare = (symbol) =>
    (seen.size < seen.add(symbol).size ? (symbol.declarations ?? []) : [])
      .filter(isOwn)
      .flatMap((node) => {
        if (ts.isSourceFile(node)) return exportsOf(node).map((line) => line.replace(/^/gm, "  "));
        follow(node);
        return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
      });
  const exportsOf = (source) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(source)!)
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((symbol) => [`// ${symbol.name}`, ...declare(target(symbol))]);
  const lines = exportsOf(program.getSourceFile(file));
  for (const symbol of pending) lines.push(...declare(symbol));
  return lines.join("\n");
}

test.each(PUBLISHED)("the public API of $name is as reported", async (entry) => {
  const text = entriesOf(entry)
    .map(([subpath, file]) => `# ${subpath}\n\n${report(entry, file)}\n`)
    .join("\n");
  await expect(text).toMatchFileSnapshot(`${entry.directory}/api.txt`);
});

test("the sandbox has the audit's reader of capward.json", async () => {
  const packages = `${import.meta.dirname}/../../../packages`;
  const reader = readFileSync(`${packages}/audit/src/config/json-file.ts`, "utf8");
  await expect(reader).toMatchFileSnapshot(`${packages}/sandbox/src/cli/json-file.ts`);
});
