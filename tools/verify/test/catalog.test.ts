import { expect, test } from "vitest";
import { findLayout, readCatalog } from "../src/index.js";
import { COUNTER, repository } from "./repository.js";

const catalog = (files: Record<string, string>, only: string[] = []) =>
  readCatalog(findLayout(repository(files).root), only);

test("reads instances and scenarios from doc comments", () => {
  expect(catalog({ "specs/counter.qnt": COUNTER })).toEqual([
    {
      name: "counter",
      source: "specs/counter.qnt",
      scenarios: ["stories"],
      instances: [
        { module: "small", kind: "holds", invariants: ["bounded", "natural"], bounds: "up to 2" },
        { module: "large", kind: "simulates", invariants: ["bounded"], bounds: "" },
        { module: "broken", kind: "violates", invariants: ["bounded"], bounds: "" },
      ],
    },
  ]);
});

test("joins repeated tags and skips block comments", () => {
  const text =
    "// fs/*\n/// @holds a\n/// Prose.\n/// @holds b\n/// @scenarios\nmodule m {}\n/*\n/// @holds c\nmodule old {}\n*/";
  expect(catalog({ "specs/a.qnt": text })).toMatchObject([
    { scenarios: ["m"], instances: [{ invariants: ["a", "b"] }] },
  ]);
});

test.each([
  ["/// @hold a\nmodule m {}", "specs/a.qnt:1: unknown tag @hold"],
  ["/// @violates a\nmodule m {}", "no @holds instance"],
  ["/// @holds\nmodule m {}", "@holds is empty"],
  ["/// @holds a\n/// @violates a\nmodule m {}", "both @holds and @violates"],
  ["// @holds a\nmodule m {}", "three slashes"],
  ["/// @bounds 3\nmodule m {}", "no expected verdict"],
  ["module m {\n/// @holds a\nval a = true\n}\nmodule n {}", "not directly above a module"],
])("refuses %j", (text, message) => {
  expect(() => catalog({ "specs/a.qnt": text })).toThrow(message);
});

test("refuses no specs, an unknown name, and tags in a shared module", () => {
  expect(() => catalog({})).toThrow("no specs");
  expect(() => catalog({ "specs/a.qnt": COUNTER }, ["b"])).toThrow("no spec is named b");
  expect(() => catalog({ "specs/a.qnt": COUNTER, "specs/lib/b.qnt": COUNTER })).toThrow(
    "shared module",
  );
});
