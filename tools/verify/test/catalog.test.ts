import { expect, test } from "vitest";
import { findLayout, readCatalog } from "../src/index.js";
import { counter, repository } from "./repository.js";

const catalog = (files: Record<string, string>, only: string[] = []) =>
  readCatalog(findLayout(repository(files).root), only);

test("reads instances and scenarios from doc comments", () => {
  expect(catalog(counter())).toEqual([
    {
      name: "counter",
      source: "specs/s/counter.qnt",
      subject: "s",
      checkSource: "specs/s/counter.check.qnt",
      scenarios: ["stories"],
      instances: [
        { module: "small", kind: "holds", invariants: ["bounded", "natural"], bounds: "up to 2" },
        { module: "large", kind: "simulates", invariants: ["bounded"], bounds: "" },
        {
          module: "broken",
          kind: "violates",
          invariants: ["bounded"],
          bounds: "",
          replacements: [{ right: "action up = if (n < MAX)", wrong: "action up = if (n <= MAX)" }],
        },
        {
          module: "backward",
          kind: "violates",
          invariants: ["natural"],
          bounds: "",
          replacements: [{ right: "STRIDE = 1", wrong: "STRIDE = -1" }],
        },
      ],
    },
  ]);
});

test("joins repeated tags and skips block comments", () => {
  const text =
    "// fs/*\n/// @holds a\n/// Prose.\n/// @holds b\n/// @scenarios\nmodule m {}\n/*\n/// @holds c\nmodule old {}\n*/";
  expect(catalog({ "specs/s/a.qnt": "", "specs/s/a.check.qnt": text })).toMatchObject([
    { scenarios: ["m"], instances: [{ invariants: ["a", "b"] }] },
  ]);
});

test.each([
  ["/// @hold a\nmodule m {}", "specs/s/a.check.qnt:1: unknown tag @hold"],
  ["/// @simulates a\nmodule m {}", "no @holds instance"],
  ["/// @violates a\nmodule m {}", "needs both @violates and @replace"],
  ["/// @holds a\n/// @replace x\n/// @with y\nmodule m {}", "needs both @violates and @replace"],
  ["/// @violates a\n/// @replace x\nmodule m {}", "not followed by @with"],
  ["/// @violates a\n/// @with y\nmodule m {}", "does not follow a @replace"],
  ["/// @holds\nmodule m {}", "@holds is empty"],
  ["/// @holds a\n/// @violates a\nmodule m {}", "both @holds and @violates"],
  ["// @holds a\nmodule m {}", "three slashes"],
  ["/// @bounds 3\nmodule m {}", "no expected verdict"],
  ["module m {\n/// @holds a\nval a = true\n}\nmodule n {}", "not directly above a module"],
])("refuses %j", (text, message) => {
  expect(() => catalog({ "specs/s/a.qnt": "", "specs/s/a.check.qnt": text })).toThrow(message);
});

test("refuses no specs, and an unknown name", () => {
  expect(() => catalog({})).toThrow("no specs");
  expect(() => catalog(counter(), ["b"])).toThrow("no spec is named b");
});

const TAGGED = "/// @holds a\nmodule m {}";

test.each([
  ["specs/lib/b.qnt", "tags belong in"],
  ["specs/s/counter.qnt", "tags belong in specs/s/counter.check.qnt"],
  ["specs/b.qnt", "belongs in specs/SUBJECT/"],
  ["specs/s/b.check.qnt", "needs specs/s/b.qnt"],
])("refuses an instance in %s", (file, message) => {
  expect(() => catalog({ ...counter(), [file]: TAGGED })).toThrow(message);
});

test("refuses one name under two subjects", () => {
  const other = { "specs/t/counter.qnt": "", "specs/t/counter.check.qnt": TAGGED };
  expect(() => catalog({ ...counter(), ...other })).toThrow("two subjects");
});

test("refuses a twin that is named like an instance", () => {
  expect(() => catalog(counter("a", "module broken", "module small"))).toThrow("named small");
});

test("a definition needs no instances only if a spec imports it", () => {
  const part = { "specs/s/part.qnt": "module part {}" };
  expect(() => catalog({ ...counter(), ...part })).toThrow("add specs/s/part.check.qnt");
  const importer = counter("a", "const MAX", 'import part.* from "./part"\nconst MAX');
  expect(catalog({ ...importer, ...part })).toMatchObject([{ name: "a" }]);
});
