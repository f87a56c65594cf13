import { expect, test } from "vitest";
import { APP, BROKEN, FETCHES, folder, found } from "../cli/run.js";

const project = (config, files) =>
  folder({ ...APP, "capward.json": { version: 1, ...config }, ...files });

test("a denied category is critical, fails by default and cannot be filtered out", async () => {
  const { code, report } = await found(project({ deny: ["fs"] }), "audit --skip fs");
  expect(code).toBe(1);
  expect(report.findings).toMatchObject([{ risk: "critical", denied: "deny fs" }]);
});

test("an allow rule makes an exception, and an unused one gets a note", async () => {
  const allow = [
    { file: "src", permission: "fs", reason: "loads settings" },
    { api: "eval", reason: "old" },
  ];
  const directory = project({ deny: ["fs"], failOn: "low", allow }, { "src/send.js": FETCHES });
  const result = await found(directory, "audit");
  expect(result).toMatchObject({ code: 1, uses: ["app net.connect"] });
  expect(result.stderr).toContain('Allow rule 2 ("old") matched nothing.');
  expect(result.stderr).not.toContain("Allow rule 1");
  expect(await found(directory, "check-deny")).toMatchObject({ code: 0, uses: [] });
});

test("an allow rule does not lift a deny comment", async () => {
  const files = { "src/send.js": `/** @capward deny net */\n${FETCHES}` };
  const directory = project({ allow: [{ package: "app", reason: "ours" }] }, files);
  expect(await found(directory, "check-deny")).toMatchObject({
    code: 1,
    uses: ["app net.connect"],
  });
});

test("a pure dependency is judged without --include-deps", async () => {
  const impure = await found(project({ pure: ["inner"] }), "check-deny");
  expect(impure).toMatchObject({ code: 1, uses: ["inner net.connect"] });
  expect(await found(project({ pure: ["outer"] }), "audit")).toMatchObject({
    code: 0,
    uses: ["app fs.read"],
  });
});

test("purity that cannot be checked fails", async () => {
  const files = { "node_modules/outer/bad.js": BROKEN };
  const { code, stderr } = await found(project({ pure: ["outer", "iner"] }, files), "check-deny");
  expect(code).toBe(1);
  expect(stderr).toContain("node_modules/outer/bad.js was skipped");
  expect(stderr).toContain('no such package is here. Did you mean "inner"?');
});

test("only a rule that says so accepts a skipped file", async () => {
  const audit = (rule) =>
    found(
      project({ allow: [{ ...rule, reason: "x" }] }, { "bad.js": BROKEN }),
      "audit --only net --fail-on high",
    );
  expect((await audit({ file: "bad.js" })).code).toBe(1);
  expect((await audit({ file: "bad.js", permission: "skipped" })).code).toBe(0);
});
