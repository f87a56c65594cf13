import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { create } from "tar";
import { expect, onTestFinished, test } from "vitest";
import { isRegistrySpec } from "../../src/cli/sources/download.js";
import { FETCHES, folder, found, READS, run } from "./run.js";

const home = folder({
  "1/package/package.json": { name: "lib", version: "1.0.0" },
  "1/package/index.js": READS,
  "2/package/package.json": { name: "lib", version: "2.0.0", scripts: { prepack: "exit 1" } },
  "2/package/index.js": `\n\n${READS}${FETCHES}`,
  "linked/package/package.json": { name: "lib" },
  "not.tgz": "plain text",
});
const pack = (name, paths = ["package"], options = {}) =>
  create(
    { sync: true, gzip: true, file: join(home, `${name}.tgz`), cwd: join(home, name), ...options },
    paths,
  );
pack("1");
pack("2");

test("diff fails on what is new, between folders and tarballs", async () => {
  const TMPDIR = folder();
  const gained = await found(home, "diff 1/package 2.tgz --fail-on-new", { TMPDIR });
  expect(gained).toMatchObject({ code: 1, uses: ["lib net.connect"] });
  const lost = await found(home, "diff 2.tgz 1.tgz --fail-on-new", { TMPDIR });
  expect(lost).toMatchObject({ code: 0, uses: [] });
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("compare sets the permissions side by side", async () => {
  expect((await run(home, "compare 1.tgz 2.tgz")).stdout).toMatch(/net\.connect +- +1 \(/);
});

test("a link in a tarball is reported and not made", async () => {
  symlinkSync(join(home, "2/package/index.js"), join(home, "linked/package/link.js"));
  pack("linked");
  const { code, uses, report } = await found(home, "diff 1.tgz linked.tgz --fail-on-new");
  expect([code, uses, report.skipped.map(({ file }) => file)]).toEqual([1, [], ["link.js"]]);
});

test("a bad tarball is refused and leaves nothing behind", async () => {
  pack("up", ["index.js"], { cwd: join(home, "1/package"), prefix: "../..", preservePaths: true });
  for (const name of ["up.tgz", "not.tgz"]) {
    const TMPDIR = folder();
    const result = await run(home, `diff ${name} 1.tgz`, { TMPDIR });
    expect(result).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`Cannot unpack ${name}`),
    });
    expect(readdirSync(TMPDIR)).toEqual([]);
  }
});

test("only registry names reach npm", () => {
  expect(["a@1.0.0", "@s/a@latest", "a@^1"].every(isRegistrySpec)).toBe(true);
  const others = ["a", "-a@1", "a@.", "a@..", "a@file:x", "a@user/repo", "a@x.tgz", "git@host:a"];
  expect(others.filter(isRegistrySpec)).toEqual([]);
});

test("name@version comes from the user's registry", async () => {
  const server = createServer((request, response) => {
    const tarball = /^\/([12]\.tgz)$/.exec(request.url);
    if (tarball) return void response.end(readFileSync(join(home, tarball[1])));
    if (request.url !== "/lib") return void response.writeHead(404).end("{}");
    const release = (major) => [
      `${major}.0.0`,
      { name: "lib", version: `${major}.0.0`, dist: { tarball: `${registry}/${major}.tgz` } },
    ];
    const versions = Object.fromEntries([release(1), release(2)]);
    response.end(JSON.stringify({ name: "lib", "dist-tags": { latest: "2.0.0" }, versions }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const registry = `http://127.0.0.1:${server.address().port}`;
  const env = {
    npm_config_registry: registry,
    npm_config_cache: folder(),
    npm_config_noproxy: "127.0.0.1",
  };

  const result = await found(home, "diff lib@1.0.0 lib@latest", env);
  expect(result).toMatchObject({ code: 0, uses: ["lib net.connect"] });
  expect(existsSync(join(home, "lib-1.0.0.tgz"))).toBe(false);
  const missing = await run(home, "diff lib@9.0.0 1.tgz", env);
  expect(missing).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Cannot fetch lib@9.0.0"),
  });
});
