import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { jsonSchema } from "../../src/config/json-schema.js";
import { loadConfig } from "../../src/config/load.js";
import { APP, folder, found, run } from "../cli/run.js";

test("capward.schema.json is current (npx vitest run test/config -u rewrites it)", async () => {
  const filepath = join(import.meta.dirname, "../../capward.schema.json");
  const options = { ...(await resolveConfig(filepath)), filepath };
  await expect(await format(JSON.stringify(jsonSchema), options)).toMatchFileSnapshot(filepath);
});

test.each([
  ['"exlude": []', '2:1: unknown key "exlude". Did you mean "exclude"?'],
  ['"failOn": "hihg"', '2:11: "failOn" cannot be "hihg". Did you mean "high"?'],
  ['"deny": ["fs.raed"]', '2:10: unknown permission "fs.raed". Did you mean "fs.read"?'],
  [
    '"grants": { "a": { "alow": {}, "allow": {} } }',
    '2:20: unknown key "alow". Did you mean "allow"?',
  ],
  ['"grants": { "a": { "allow": { "fs": "." } } }', '2:37: "fs" needs true or a list of strings.'],
  ['"grants": { "a": { "allow": { "fs": [1] } } }', '2:37: "fs" needs true or a list of strings.'],
  ['"grants": { "a": { "allow": 1 } }', '2:29: "allow" needs a JSON object here, not 1.'],
  ['"deny": "fs"', '2:9: "deny" needs a JSON array here, not "fs".'],
  ['"allow": [{ "file": "a" }]', '2:11: "reason" is missing.'],
  ['"allow": [{ "file": "a", "reason": " " }]', '2:36: "reason" is empty.'],
  ['"allow": [{ "reason": "all" }]', "2:11: an allow rule needs a package"],
  ['"deny": [], "deny": []', '2:13: the key "deny" is given twice.'],
  ['"deny": [] "pure": []', "2:12: not valid JSON: comma expected."],
])("%s is refused with its place", async (line, message) => {
  const directory = folder({ "capward.json": `{ "version": 1,\r\n${line} }` });
  const decoded = loadConfig(directory).then(({ decode }) => decode());
  await expect(decoded).rejects.toThrow(`capward.json:${message}`);
});

test.each([
  [{ version: 2 }, "2:14: this release reads version 1, not 2."],
  [{ version: 1, exclude: 3, apis: [null] }, '3:14: "exclude" needs a JSON array here, not 3.'],
])("a wrong config wins over the scan that it started: %j", async (config, message) => {
  const result = await run(folder({ ...APP, "capward.json": config }), "audit");
  expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("exclude and apis apply, from UTF-16 with comments and trailing commas", async () => {
  const text = `\uFEFF{ "version": 1, // ours
    "exclude": ["src/load.js",], "deny": ["db"],
    "apis": [{ "module": "pg", "member": "query", "permission": "db.read", "risk": "low" }], }`;
  const project = folder({
    ...APP,
    "capward.json": Buffer.from(text, "utf16le"),
    "src/db.js": 'import { query } from "pg"; query("");',
  });
  expect(await found(project, "check-deny")).toMatchObject({ code: 1, uses: ["app db.read"] });
  expect((await found(project, "audit")).uses).not.toContain("app fs.read");
});
