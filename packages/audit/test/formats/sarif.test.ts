import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { render } from "../../src/formats/index.js";
import { finding, hostile, large, NAMES, RAW, report, small, view } from "./reports.js";

// The schema is in a draft that the Ajv beside it reads, and newer ones do not.
const require = createRequire(createRequire(import.meta.url).resolve("@microsoft/jest-sarif"));
const Ajv = require("ajv");
const ajv = new Ajv({ schemaId: "auto", format: "full" });
ajv.addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"));
const validate = ajv.compile(require("./schemas/sarif-2.1.0-rtm.5.json"));

const sarif = async (of) => JSON.parse(await render("sarif", view(of)));
const uri = (result) => result.locations[0].physicalLocation.artifactLocation.uri;

test.each([report([]), small, large(600), hostile])("is valid SARIF (%#)", async (of) => {
  validate(await sarif(of));
  expect(validate.errors).toBeNull();
});

test("the validator refuses a bad log", async () => {
  const log = await sarif(small);
  log.runs[0].results[0].level = "critical";
  expect(validate(log)).toBe(false);
});

test("results point at rules with a severity, and skipped files are notifications", async () => {
  const [{ results, tool, invocations }] = (await sarif(small)).runs;
  const rules = results.map((result) => tool.driver.rules[result.ruleIndex]);
  expect(rules.map((rule) => rule.id)).toEqual(results.map((result) => result.ruleId));
  expect(rules.map((rule) => rule.properties["security-severity"])).toEqual(["5.5", "9.5", "8.0"]);
  expect(results.map((result) => result.level)).toEqual(["warning", "error", "error"]);
  expect(results[1].message.text).toMatch(/handler → axios → http.request.*Denied by @capward/);
  expect(invocations[0].toolExecutionNotifications.map(uri)).toEqual(["src/broken.js"]);
});

test("fingerprints tell twins apart and survive moved lines", async () => {
  const prints = async (...lines) =>
    (await sarif(report(lines.map((line) => finding({ line }))))).runs[0].results.map(
      (result) => result.partialFingerprints["capward/v1"],
    );
  expect(new Set(await prints(1, 2)).size).toBe(2);
  expect(await prints(10, 30)).toEqual(await prints(1, 2));
});

test("names become no link, placeholder or other path", async () => {
  const [{ results, invocations }] = (await sarif(hostile)).runs;
  expect(results.map(uri).map(decodeURIComponent)).toEqual(
    NAMES.map((name) => name.toWellFormed()),
  );
  expect(results.map(uri).join()).not.toMatch(/[ #?:\\]/);
  for (const { message } of [...results, ...invocations[0].toolExecutionNotifications]) {
    expect(message.text).not.toMatch(RAW);
    expect(message.text).not.toContain("://");
    expect(message.text.replace(/\\.|{{|}}/g, "")).not.toMatch(/[[\]{}]/);
  }
});
