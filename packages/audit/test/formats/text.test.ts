import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { plain, render } from "../../src/formats/index.js";
import { hostile, large, NAMES, RAW, report, small, view } from "./reports.js";

const text = (of, fields?) => render("text", view(of, fields));

test("a small project is shown whole", async () => {
  expect(await text(small, { notes: ["A note."] })).toMatchInlineSnapshot(`
    "Audit of shop

    package  worst     fs.read  net.connect
    shop     critical        1            1
    axios    high            ·            1

    Findings
    critical  handler → axios → http.request  (net.connect)
              src/app.ts:9:7
              denied by @capward deny net
    high      http.request  (net.connect)
              node_modules/axios/http.js:3:7
    medium    load → fs.readFile  (fs.read)
              src/app.ts:3:7

    Skipped 1 file, which could do anything
      src/broken.js: Unexpected token

    3 findings: 1 critical, 1 high, 1 medium; 1 denied. 12 files read, 1 skipped.
    A note.
    "
  `);
});

test.each([60, 80, 120, 200])("10,000 findings fit a screen %i wide", async (width) => {
  const lines = (await text(large(10_000), { width, notes: ["One.", "Two."] }))
    .trimEnd()
    .split("\n");
  expect(lines.length).toBeLessThanOrEqual(40);
  expect(lines.filter((line) => line.length > width)).toEqual([]);
  expect(lines[3]).toMatch(/^shop /);
  expect(lines).toContain("… and 490 more packages with findings");
  expect(lines[lines.indexOf("Worst findings") + 3]).toContain("denied by @capward deny net");
  // However the columns are folded, a row still counts all of its package's findings.
  const [name, , ...cells] = lines[4].split(/ +/);
  expect(cells.reduce((sum, cell) => sum + (Number(cell) || 0), 0)).toBe(
    large(10_000).findings.filter((one) => one.package === name).length,
  );
});

test("all lists every finding", async () => {
  expect((await text(large(1000), { all: true })).match(/:\d+:7$/gm)).toHaveLength(1000);
});

test("quiet keeps what is denied or skipped", async () => {
  expect(await text(small, { quiet: true })).toMatchInlineSnapshot(`
    "Denied
    critical  handler → axios → http.request  (net.connect)
              src/app.ts:9:7
              denied by @capward deny net

    Skipped 1 file, which could do anything
      src/broken.js: Unexpected token

    3 findings: 1 critical, 1 high, 1 medium; 1 denied. 12 files read, 1 skipped.
    "
  `);
});

test("no findings is not called clean when a file was skipped", async () => {
  expect(await text(report([], small.skipped))).toContain("No findings. 12 files read, 1 skipped.");
});

test("colour changes nothing else", async () => {
  const coloured = await text(small, { colour: true });
  expect(coloured).toContain("\u001b[1;31mcritical");
  expect(stripVTControlCharacters(coloured)).toBe(await text(small));
});

test("names stay text", async () => {
  const output = await text(hostile, { all: true, title: NAMES[0], notes: NAMES });
  expect(output).not.toMatch(RAW);
  for (const name of NAMES) expect(output).toContain(`${plain(name)}:3:7`);
  expect(plain("é日本😀\u001b\u202e\n")).toBe("é日本😀\\u001b\\u202e\\u000a");
});
