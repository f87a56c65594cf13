import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("stores, reports and serves a file, and refuses a name that leads out", async () => {
  const top = mkdtempSync(`${tmpdir()}/capward-`);
  const events: unknown[] = [];
  const webhook: any = createServer(
    (request, response) =>
      void json(request).then((event) => response.end(String(events.push(event)))),
  );
  await once(webhook.listen(0, "127.0.0.1"), "listening");
  const env = {
    PATH: process.env.PATH,
    PORT: "0",
    UPLOAD_DIR: `${top}/uploads`,
    WEBHOOK_URL: `http://127.0.0.1:${webhook.address().port}/`,
  };
  const service = spawn(process.execPath, [here("../examples/dist/upload-service/main.js")], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => {
    service.kill();
    webhook.close();
    rmSync(top, { recursive: true });
  });
  const url = `http://127.0.0.1:${/\d+/.exec(String(await once(service.stdout, "data")))![0]}`;
  const put = async (name) =>
    (await fetch(`${url}/${name}`, { method: "PUT", body: "hello" })).status;

  expect([await put("a%20b.txt"), await put("..%2Fescaped")]).toEqual([201, 403]);
  expect(await (await fetch(`${url}/a%20b.txt`)).text()).toBe("hello");
  expect((await fetch(`${url}/missing`)).status).toBe(404);
  expect(events).toEqual([
    { name: "a b.txt", checksum: String(execFileSync("cksum", { input: "hello" })).split(" ")[0] },
  ]);
  expect(readdirSync(top)).toEqual(["uploads"]);
}, 30_000);

function audit(example) {
  const args = [
    here("../bin/capward.js"),
    "audit",
    here(`../examples/${example}`),
    "--format",
    "json",
  ];
  return JSON.parse(String(execFileSync(process.execPath, args)));
}

test("its audit is clean, and that of the plain version is not", () => {
  expect(audit("upload-service")).toMatchObject({ findings: [], skipped: [], files: 2 });
  const { findings } = audit("upload-service-plain");
  expect([...new Set<string>(findings.map(({ permission }) => permission))].sort()).toEqual([
    "env.read",
    "fs.read",
    "fs.write",
    "net.connect",
    "net.listen",
    "process.spawn",
  ]);
}, 30_000);
