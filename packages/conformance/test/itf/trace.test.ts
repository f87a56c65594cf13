import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeTrace, encodeTrace, readTrace, Tuple, Unserializable } from "../../src/index.js";
import { fixture, write } from "../vault.js";

const { value } = fc.letrec((tie) => {
  const items = fc.array(tie("value"), { maxLength: 3 });
  const name = fc.string().filter((key) => !key.startsWith("#") && key !== "__proto__");
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.boolean(), fc.string({ unit: "binary" }), fc.bigInt()),
      items,
      items.map((list) => new Tuple(list)),
      items.map((list) => new Set(list)),
      fc.array(fc.tuple(tie("value"), tie("value")), { maxLength: 3 }).map((list) => new Map(list)),
      fc.dictionary(name, tie("value"), { maxKeys: 3, noNullPrototype: true }),
      fc.string().map((text) => new Unserializable(text)),
    ),
  };
});

test("any value survives encoding, JSON and decoding", () => {
  const property = fc.property(value, (x) => {
    const trace = { meta: { a: 1 }, vars: ["x"], states: [{ values: { x } }], loop: 0 };
    expect(decodeTrace(JSON.parse(JSON.stringify(encodeTrace(trace))))).toStrictEqual(trace);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each(["vault.itf.json", "bank.itf.json"])("Quint's %s encodes back to itself", (name) => {
  const json = JSON.parse(readFileSync(fixture(name), "utf8"));
  expect(encodeTrace(readTrace(fixture(name)))).toStrictEqual(json);
});

test("reads the forms that only Apalache writes", () => {
  const trace = decodeTrace({
    "#meta": { varTypes: { n: "Int" } },
    params: ["N"],
    vars: ["n"],
    states: [{ "#meta": { index: 0 }, N: { "#unserializable": "Nat" }, n: -3 }, { n: 4 }],
    loop: 1,
  });
  expect(trace).toStrictEqual({
    meta: { varTypes: { n: "Int" } },
    params: ["N"],
    vars: ["n"],
    states: [
      { meta: { index: 0 }, values: { N: new Unserializable("Nat"), n: -3n } },
      { values: { n: 4n } },
    ],
    loop: 1,
  });
});

const holding = (x) => ({ vars: ["x"], states: [{ x: 1 }, { x }] });
test.each([
  [
    holding({ a: { "#set": [1, { "#bigint": "0x1" }] } }),
    'states[1].x.a["#set"][1]["#bigint"]: Expected decimal',
  ],
  [holding({ "#map": [[1]] }), 'states[1].x["#map"][0][1]: is missing'],
  [holding({ "#set": [], a: 1 }), "states[1].x.a: is unexpected"],
  [holding({ "#bag": [] }), "states[1].x: Expected a field name"],
  [holding(JSON.parse('{"__proto__":1}')), "states[1].x: Expected a field name"],
  [holding(2 ** 53), "states[1].x: Expected a safe integer"],
  [holding(null), "states[1].x: Expected an ITF expression, actual null"],
  [holding(undefined), "states[1].x: is missing"],
  [{ ...holding(1), loop: 2 }, "loop: Expected the index of a state"],
  [{ states: [] }, "vars: is missing"],
  [{ vars: ["\u001b[2J"], states: [{}] }, 'states[0]["\\u001b[2J"]: is missing'],
  ['{\n"vars" 1', "is not JSON"],
  [Buffer.from('{"a":"\xe9"}', "latin1"), "is not UTF-8"],
])("an error names the file and the place: %#", (content, message) => {
  const file = write(content);
  expect(() => readTrace(file)).toThrow(`${file}: ${message}`);
});

test("a byte-order mark, UTF-16 and CRLF change nothing", () => {
  const text = JSON.stringify(holding("é😀"), undefined, 1).replaceAll("\n", "\r\n");
  for (const marked of [text, `\ufeff${text}`]) {
    const wide = () => Buffer.from(marked, "utf16le");
    for (const bytes of [Buffer.from(marked), wide(), wide().swap16()]) {
      expect(readTrace(write(bytes)).states[1].values).toEqual({ x: "é😀" });
    }
  }
});

test("reads the nulls that Rust's itf crate writes", () => {
  const meta = { format: null, source: null, varTypes: {}, timestamp: null };
  const states = [{ "#meta": { index: null }, n: 1, size: 2 }];
  const trace = decodeTrace({ "#meta": meta, params: ["size"], vars: ["n"], loop: null, states });
  expect(trace).toStrictEqual({
    meta,
    params: ["size"],
    vars: ["n"],
    states: [{ meta: { index: null }, values: { n: 1n, size: 2n } }],
  });
  expect(encodeTrace(trace)).not.toHaveProperty("loop");
});
