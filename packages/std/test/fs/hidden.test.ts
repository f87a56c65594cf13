// The spec `hidden` has the rules. These hold each function to what Node does where nothing is.
import * as nodeFs from "node:fs";
import { once } from "node:events";
import { combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged, revocable } from "@capward/runtime";
import { describe, expect, test } from "vitest";
import { applyGrant, confinedFs, dir, file, fs, subdir } from "../../src/index.js";
import { contents, ownProperties, tree } from "./tree.js";

const PLAIN = {
  "app/a.txt": "a",
  "app/src/é.txt": "e",
  "app/toEnv": "-> .env",
  "app/toKeys": "-> keys",
  "outside/x": "x",
};
const SECRETS = {
  "app/.env": "secret",
  "app/src/.env": "-> ../../outside/x",
  "app/keys/id.txt": "secret",
};
const hide = ["**/.env", "keys"];
const files = testRoot().grant("fs");
const refusal = expect.objectContaining({ code: "ERR_CAP_SCOPE" });
const absence = expect.objectContaining({ code: "ENOENT" });

function project() {
  const app = `${tree({ ...PLAIN, ...SECRETS })}/app`;
  return { app, cap: files.within(dir(app, { hide })) };
}

async function outcome(run, app) {
  const value = await (async () => run())().catch(ownProperties);
  return JSON.stringify(value)?.replaceAll(app, "APP");
}

const described = (entries) =>
  entries
    .map((one) => JSON.stringify([one.name ?? one, one.parentPath, one.isFile?.()]))
    .toSorted();

function drained(directory) {
  const entries = [];
  for (let one; (one = directory.readSync());) entries.push(one);
  directory.closeSync();
  return described(entries);
}

async function iterated(directory) {
  const entries = [];
  for await (const one of directory) entries.push(one);
  return described(entries);
}

describe.each([
  ["dir", (app) => files.within(dir(app, { hide }))],
  ["subdir", (app) => files.within(subdir(`${app}/..`, "app", { hide }))],
  ["a grant", (cwd) => applyGrant(files, { allow: { fs: ["."] }, hide }, { cwd })],
  [
    "a grant of all",
    (cwd) => applyGrant(testRoot().grant("*"), { allow: { "*": true }, hide }, { cwd }),
  ],
])("with %s, as on a tree without the hidden paths", (_name, capFor) => {
  function twins() {
    const [{ app }, bare] = [project(), `${tree(PLAIN)}/app`];
    const ours = confinedFs(capFor(app));
    return async (run, reference = nodeFs) =>
      expect(await outcome(() => run(ours, app), app), String(run)).toBe(
        await outcome(() => run(reference, bare), bare),
      );
  }

  test.each([
    ".env",
    ".env/x",
    "src/.env",
    "toEnv",
    "keys",
    "keys/id.txt",
    "toKeys/id.txt",
    "keys/../a.txt",
  ])("reading %s", async (name) => {
    const same = twins();
    for (const call of ["readFile", "stat", "access", "open", "readdir"]) {
      await same((api, app) => api[`${call}Sync`](`${app}/${name}`));
      await same((api, app) => api.promises[call](`${app}/${name}`));
    }
    await same((api, app) => api.promises.opendir(`${app}/${name}`));
    await same((api, app) => api.promises.realpath(`${app}/${name}`));
    await same((api, app) => api.promises.readlink(`${app}/${name}`));
    await same((api, app) => api.lstatSync(`${app}/${name}`).isSymbolicLink());
    await same((api, app) => api.statSync(`${app}/${name}`, { throwIfNoEntry: false }));
    await same((api, app) => api.existsSync(`${app}/${name}`));
    await same((api, app) => api.copyFileSync(`${app}/${name}`, `${app}/copy`));
    await same((api, app) => once(api.createReadStream(`${app}/${name}`), "open"));
    await same((api, app) => api.watch(`${app}/${name}`));
  });

  test.each([
    {},
    { withFileTypes: true },
    { encoding: "buffer" },
    { encoding: "hex" },
    { recursive: true },
    { recursive: true, withFileTypes: true },
  ])("listing with %j", async (options) => {
    const same = twins();
    for (const name of ["", "/src"]) {
      await same((api, app) => described(api.readdirSync(app + name, options)));
      await same(async (api, app) => described(await api.promises.readdir(app + name, options)));
      // Node 20 cannot join a directory's path with a name that is a Buffer.
      const reference = options.encoding === "buffer" ? confinedFs(files.within(dir("/"))) : nodeFs;
      await same((api, app) => drained(api.opendirSync(app + name, options)), reference);
      await same(
        async (api, app) => iterated(await api.promises.opendir(app + name, options)),
        reference,
      );
    }
  });
});

test("the fast way to read a file and the plain exists agree", async () => {
  const { app, cap } = project();
  expect(() => fs.readFileSync(cap, `${app}/.env`, "utf8")).toThrow(absence);
  expect(await fs.exists(cap, `${app}/.env`)).toBe(false);
  expect(fs.lstatSync(cap, `${app}/src/.env`, { throwIfNoEntry: false })).toBeUndefined();
  expect(() => fs.readFileSync(cap, `${app}/../outside/.env`)).toThrow(refusal);
});

test("cp leaves hidden paths behind, and its filter never hears of them", async () => {
  const { app } = project();
  const out = tree();
  const cap = combine(files.within(dir(app, { hide })), files.within(dir(out)));
  const seen = [];
  const options = { recursive: true, verbatimSymlinks: true, filter: (src) => seen.push(src) };
  await fs.cp(cap, app, `${out}/app`, options);
  expect(contents(`${out}/app`)).toEqual(contents(`${tree(PLAIN)}/app`));
  expect(seen.join()).not.toMatch(/\.env|\/keys/);
  await expect(fs.cp(cap, `${app}/keys`, `${out}/k`, { recursive: true })).rejects.toEqual(absence);
});

test("every change is refused, and changes nothing", () => {
  const { app, cap } = project();
  const api = confinedFs(cap, { cwd: app });
  const before = contents(app);
  for (const change of [
    () => api.openSync(".env", "r+"),
    () => api.openSync(".env", "wx"),
    () => api.readFileSync(".env", { flag: "a+" }),
    () => api.truncateSync("toEnv"),
    () => api.chmodSync(".env", 0o777),
    () => api.utimesSync(".env", 0, 0),
    () => api.unlinkSync(".env"),
    () => api.rmSync(".env", { force: true }),
    () => api.rmSync("keys/none", { force: true }),
    () => api.rmSync("src", { recursive: true, force: true }),
    () => api.renameSync("src", "lib"),
    () => api.mkdirSync("keys/new", { recursive: true }),
    () => api.symlinkSync("a.txt", "keys/new"),
    () => api.linkSync(".env", "new"),
    () => api.copyFileSync("a.txt", ".env"),
    () => api.cpSync("a.txt", "toKeys/id.txt"),
  ])
    expect(change, String(change)).toThrow(refusal);
  expect(contents(app)).toEqual(before);
});

test("a log records a refusal, and nothing is charged", async () => {
  const { app, cap } = project();
  const log = logged(limited(cap, { uses: 1 }).cap);
  expect(() => fs.readFileSync(log.cap, `${app}/.env`)).toThrow(absence);
  await expect(fs.stat(log.cap, `${app}/keys`)).rejects.toEqual(absence);
  await expect(fs.cp(log.cap, `${app}/.env`, `${app}/new`)).rejects.toEqual(absence);
  expect(log.entries().map(({ code }) => code)).toEqual(Array(3).fill("ERR_CAP_SCOPE"));
  // The last use of a budget still hides.
  expect(await fs.readdir(log.cap, `${app}/src`)).toEqual(["é.txt"]);
});

test("a capability that has ended says so", () => {
  const { app, cap } = project();
  const loan = revocable(cap);
  loan.revoke();
  expect(() => fs.statSync(loan.cap, `${app}/.env`)).toThrow(/revoked/);
});

test("a holder cannot find a hidden name by narrowing or combining", () => {
  const { app, cap } = project();
  const seen = [];
  const watching = defineScope("fs", (target) => seen.push(target) > 0);
  for (const derived of [
    cap.within(watching),
    cap.within(file(app)),
    cap.within(dir(app, { except: ["*env", "keys"] })),
    combine(cap, files.within(dir("/", { except: [app] }))),
  ])
    expect(fs.readdirSync(derived, app)).toEqual(["a.txt", "src", "toEnv", "toKeys"]);
  expect(() => fs.statSync(cap.within(watching), `${app}/toEnv`)).toThrow(absence);
  expect(new Set(seen)).toEqual(new Set([app]));
  expect(fs.readdirSync(combine(cap, files.within(file(`${app}/.env`))), app)).toContain(".env");
});

test("in a grant, a denied path that is also hidden is listed and refused", () => {
  const { app: cwd } = project();
  const cap = applyGrant(files, { allow: { fs: ["."] }, deny: { fs: [".env"] }, hide }, { cwd });
  expect(fs.readdirSync(cap, cwd)).toEqual([".env", "a.txt", "src", "toEnv", "toKeys"]);
  expect(() => fs.statSync(cap, `${cwd}/.env`)).toThrow(refusal);
});

test("a watcher hears nothing of hidden paths", async () => {
  const { app, cap } = project();
  const watcher = fs.watch(cap, app, { recursive: true });
  const heard = once(watcher, "change");
  for (const name of [".env", "keys/id.txt", "a.txt"]) nodeFs.writeFileSync(`${app}/${name}`, "b");
  expect((await heard)[1]).toBe("a.txt");
  watcher.close();
});

test("watchFile reports a hidden file as missing", async () => {
  const { app, cap } = project();
  const api = confinedFs(cap);
  const stats = await new Promise((resolve) => api.watchFile(`${app}/.env`, resolve));
  api.unwatchFile(`${app}/.env`);
  expect(stats).toMatchObject({ size: 0, ino: 0 });
});

test("a malformed option is named", () => {
  expect(() => dir(".", { hide: ".env" })).toThrow("hide must be an array of paths");
  expect(() => dir(".", { hide: ["../x"] })).toThrow("An entry of hide must be a path inside");
  expect(() => dir(".", { hidden: [".env"] })).toThrow('"except" or "hide"');
  expect(() => file("a", { hide: [".env"] })).toThrow("An option of file");
});
