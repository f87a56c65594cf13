import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { logged } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { dir, unixSockets } from "@capward/std";
import { expect, onTestFinished, test } from "vitest";
import { canConfine } from "./programs/setup.js";

test.runIf(canConfine())("a child is refused a Unix socket that its capability names", async () => {
  const cwd = realpathSync(mkdtempSync(`${tmpdir()}/capward-test-`));
  const path = `${cwd}/s`;
  const server = createServer((socket) => socket.end()).listen(path);
  onTestFinished(() => (server.close(), rmSync(cwd, { recursive: true })));
  await once(server, "listening");
  const root = testRoot();
  const log = logged(root.grant("net").within(unixSockets(path)));
  const cap = combine(
    root.grant("process.spawn.confined"),
    root.grant("fs").within(dir(cwd)),
    log.cap,
  );
  const script = `net.connect("s").on("error", (error) => console.log(error.code))`;
  const { stdout } = await sandbox.execFile(cap, process.execPath, ["-e", script], { cwd });
  expect(stdout).toBe("EACCES\n");
  expect(log.entries()).toContainEqual(expect.objectContaining({ target: path, allowed: false }));
});
