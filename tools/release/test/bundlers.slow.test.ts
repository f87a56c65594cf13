// Real bundles, each run in a folder that has no node_modules above it.
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import https from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { sandbox } from "capward";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { BUNDLERS, SOURCES } from "./bundlers.js";
import { PUBLISHED } from "./published.js";

const MODULES = join(import.meta.dirname, "../../../node_modules");
const manifest = (of) => PUBLISHED.find(({ name }) => name === of)!.manifest;
const top = fs.mkdtempSync(join(tmpdir(), "capward-bundles-"));
const [key, cert] = [join(top, "key.pem"), join(top, "cert.pem")];
const servers: http.Server[] = [];

beforeAll(async () => {
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "pipe" });
  const pair = { key: fs.readFileSync(key), cert: fs.readFileSync(cert) };
  servers.push(
    http.createServer((_, response) => response.end("plain")),
    https.createServer(pair, (_, response) => response.end("secure")),
  );
  await Promise.all(servers.map((server) => once(server.listen(0, "127.0.0.1"), "listening")));
});

afterAll(() => {
  for (const server of servers) server.close();
  fs.rmSync(top, { recursive: true });
});

describe.each(BUNDLERS)("$name", ({ build, extension }) => {
  const cwd = fs.mkdtempSync(join(top, "app-"));
  const job = `./job${extension}`;
  let warnings;
  beforeAll(async () => {
    fs.writeFileSync(join(cwd, "open.txt"), "open");
    fs.writeFileSync(join(cwd, "secret.txt"), "secret");
    warnings = await build(cwd);
  }, 120_000);

  async function run(...args) {
    const env = { PATH: process.env.PATH, NODE_EXTRA_CA_CERTS: cert };
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      [`main${extension}`, ...args],
      { cwd, env, timeout: 60_000 },
    );
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  }

  test("builds without a warning", () => expect(warnings).toEqual([]));

  test("confines files, grants and subprocesses", async () => {
    const refused = "ERR_CAP_SCOPE";
    expect(await run("files")).toEqual(["open", refused, "open", refused, "42\n", refused]);
  });

  test("confines the network", async () => {
    const ports = servers.map((server: any) => String(server.address().port));
    expect(await run("network", ...ports)).toEqual({
      public: [true, false],
      fetch: ["plain", "secure", "ERR_CAP_SCOPE"],
      agent: ["plain", "ERR_CAP_SCOPE"],
      connect: "plain",
      nodesDispatcher: true,
    });
  });

  test.each([
    ["a bundled worker", job],
    ["a worker that imports the installed package", join(SOURCES, "job.mjs")],
  ])("hands every restriction to %s", async (_, file) => {
    expect(await run("worker", file)).toEqual({
      workerData: "hello",
      claimed: false,
      again: "ERR_CAP_CONSUMED",
      reads: ["open", "ERR_CAP_SCOPE"],
      hosts: [true, false],
      left: ["open", "ERR_CAP_EXHAUSTED"],
      after: "ERR_CAP_REVOKED",
    });
  });

  test("refuses a worker of another release, and a custom scope", async () => {
    const other = `./other${extension}`;
    const text = fs.readFileSync(join(cwd, job), "utf8");
    fs.writeFileSync(
      join(cwd, other),
      text.replaceAll(`"${manifest("threads").version}"`, '"0.0.1"'),
    );
    expect((await run("worker", other)).message).toMatch(/has Capward 0\.0\.1.*same release/);
    expect(await run("customScope", job)).toEqual({
      code: "ERR_CAP_NOT_SENDABLE",
      message: expect.stringContaining("cannot send a custom scope"),
    });
  });

  test.runIf(sandbox.support().supported)("has a sandbox once koffi is beside it", async () => {
    const install = `npm install --save-exact koffi@${manifest("std").optionalDependencies.koffi}`;
    expect(await run("sandbox")).toMatch(new RegExp(`not installed.*${install}.*external`));
    fs.mkdirSync(join(cwd, "node_modules"));
    onTestFinished(() => fs.rmSync(join(cwd, "node_modules"), { recursive: true }));
    fs.symlinkSync(join(MODULES, "koffi"), join(cwd, "node_modules/koffi"));
    expect(await run("sandbox")).toBe("open refused\n");
  });
});
