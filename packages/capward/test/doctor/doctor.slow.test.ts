import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test as anywhere } from "vitest";
import { sandbox } from "../../dist/index.js";
import { BIN, project, test } from "../run/project.js";

const REPOSITORY = join(import.meta.dirname, "../../../..");

function doctor(args: string[], { env = {}, flags = [] as string[], bin = BIN } = {}) {
  const options = { env: { ...process.env, ...env }, encoding: "utf8" } as const;
  return spawnSync(process.execPath, [...flags, bin, "doctor", ...args], options);
}

function report(options = {}) {
  const { status, stdout } = doctor(["--json"], options);
  return { code: status, ...JSON.parse(stdout) };
}

const lowered = (features) => ({ env: { CAPWARD_TEST_FEATURES: JSON.stringify(features) } });
const unavailable = (note: string, fix: string) => ({
  status: "unavailable",
  notes: expect.arrayContaining([expect.stringContaining(note)]),
  fix: expect.stringContaining(fix),
});

/** The command, in an installation that lacks these packages. */
function installedWithout(...missing: string[]): string {
  const modules = join(project().top, "node_modules");
  mkdirSync(modules);
  for (const name of readdirSync(join(REPOSITORY, "node_modules")))
    if (!["capward", "@capward", ...missing].includes(name))
      symlinkSync(join(REPOSITORY, "node_modules", name), join(modules, name));
  for (const name of ["capward", "audit", "core", "sandbox", "std"]) {
    const target = join(modules, name === "capward" ? name : `@capward/${name}`);
    for (const part of ["package.json", "dist", ...(name === "capward" ? ["bin"] : [])])
      cpSync(join(REPOSITORY, "packages", name, part), join(target, part), { recursive: true });
  }
  return join(modules, "capward/bin/capward.js");
}

test("where a child can be confined, it says so and exits with 0", () => {
  const { status, stdout } = doctor([]);
  expect(stdout).toContain(`confined, with Landlock ${sandbox.support().level}.`);
  expect(stdout).toMatch(/^Race-free paths: works$[^]*^Audit: works$/m);
  expect(status).toBe(0);
});

test("on an older kernel, it gives the level and what is weaker, in the stored format", () => {
  const sample = JSON.parse(readFileSync(join(import.meta.dirname, "report-1.json"), "utf8"));
  const { platform, arch, versions } = process;
  const system = { platform, arch, kernel: expect.any(String), node: versions.node };
  const notes = expect.arrayContaining([expect.stringContaining("signal")]);
  expect(report(lowered({ landlockVersion: 2 }))).toEqual({
    code: 0,
    ...sample,
    system,
    sandbox: { ...sample.sandbox, notes },
  });
});

test.each([{ landlockVersion: 0 }, { waitsKillably: false }])("it refuses %j", (features) => {
  expect(report(lowered(features))).toMatchObject({
    code: 1,
    sandbox: { ...unavailable("is needed", "Linux 5.19"), level: null },
  });
});

test("inside a sandbox, it says that they do not nest", async () => {
  const command = [process.execPath, BIN, "doctor", "--json"];
  const { code, stdout } = await project().call(["run", "--read", REPOSITORY, "--", ...command]);
  expect(JSON.parse(stdout).sandbox).toMatchObject(unavailable("do not nest", "outside"));
  expect(code).toBe(1);
});

test("without koffi, paths are still free of races", () => {
  expect(report({ bin: installedWithout("koffi") })).toMatchObject({
    code: 1,
    sandbox: unavailable("npm install --save-exact koffi@", "optional"),
    paths: { status: "works", method: "proc", fix: expect.stringContaining("optional") },
    audit: { status: "works" },
  });
});

test("it names each parser that is missing, and the exit code is still the sandbox's", () => {
  const broken = ["oxc-parser", "hermes-parser", "jsonc-parser"];
  expect(report({ bin: installedWithout(...broken), env: { NODE_PATH: "" } })).toMatchObject({
    code: 0,
    audit: { ...unavailable("oxc-parser", "npm install"), broken },
  });
});

anywhere.each(["darwin", "win32"])("told that it is on %s, it points to Linux", (platform) => {
  const claim = `Object.defineProperty(process, "platform", { value: "${platform}" })`;
  expect(report({ flags: ["--import", `data:text/javascript,${claim}`] })).toMatchObject({
    code: 1,
    sandbox: unavailable(platform, "Linux container"),
    paths: { ...unavailable("symlink", "Linux container"), method: "portable" },
  });
});

test.each([[[]], [["--json"]]])("text from the machine stays text, with %j", (args) => {
  const { stdout } = doctor(args, { env: { TMPDIR: "/gone\x1b[2J\x9b\u202e\nAudit" } });
  expect(stdout).toContain("/gone");
  expect(stdout).toMatch(/^[\n -~]+$/);
  expect(stdout).not.toMatch(/^Audit"/m);
});

anywhere("it has help, and a wrong call exits with 2", () => {
  expect(doctor(["--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("--json"),
  });
  for (const wrong of ["--jsno", "extra"])
    expect(doctor([wrong])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(wrong),
    });
});
