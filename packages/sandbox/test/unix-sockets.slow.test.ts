import { execFile } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { logged } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { applyGrant, dir, unixSockets } from "@capward/std";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { commandIn } from "./network-setup.js";
import { canConfine, copyPackages, USERS } from "./programs/setup.js";

vi.setConfig({ testTimeout: 60_000 });

const CLIENT = `
  const ask = (path) => new Promise((done) =>
    net.connect(path).on("error", (error) => done(error.code)).on("data", (data) => done(String(data))));
  (async () => { for (const path of process.argv.slice(1)) console.log(await ask(path)); })();`;
const SERVER = `
  const server = net.createServer((socket) => socket.end("own")).listen(process.argv[1], () =>
    net.connect(process.argv[1]).on("data", (data) => (console.log(String(data)), server.close())),
  ).on("error", (error) => (console.log(error.code), (process.exitCode = 1)));`;
const PYTHON = "/usr/bin/python3";

/** A daemon outside the sandbox, which answers with its name and counts its callers. */
async function daemon(cwd: string, name: string) {
  const made = { callers: 0 };
  const server = createServer((socket) => (made.callers++, socket.on("error", () => {}).end(name)));
  await once(server.listen({ path: join(cwd, name), writableAll: true }), "listening");
  onTestFinished(() => void server.close());
  return made;
}

describe.runIf(canConfine())("Unix sockets", () => {
  const top = copyPackages();
  const root = testRoot();

  describe("of a library's child", () => {
    async function setting() {
      const cwd = fs.mkdtempSync(join(top, "lib-"));
      const [named, other] = [await daemon(cwd, "named"), await daemon(cwd, "other")];
      fs.symlinkSync("named", join(cwd, "toNamed"));
      fs.symlinkSync("other", join(cwd, "toOther"));
      const run = async (network, file: string, ...args: string[]) => {
        const files = root.grant("fs").within(dir(cwd));
        const cap = combine(root.grant("process.spawn.confined"), files, network);
        return (await sandbox.execFile(cap, file, args, { cwd })).stdout.trim().split("\n");
      };
      const ask = (network, ...paths) => run(network, process.execPath, "-e", CLIENT, ...paths);
      return { cwd, named, other, run, ask };
    }

    test("only the named one is reached, by its real path, and the log has both", async () => {
      const { cwd, other, ask } = await setting();
      const log = logged(root.grant("net").within(unixSockets(`${cwd}/named`)));
      const answers = await ask(log.cap, "named", "toNamed", "other", "toOther", "none");
      expect(answers).toEqual(["named", "named", "EACCES", "EACCES", "ENOENT"]);
      expect(other.callers).toBe(0);
      expect(log.entries()).toMatchObject([
        ...Array(2).fill({ target: `${cwd}/named`, allowed: true }),
        ...Array(2).fill({ target: `${cwd}/other`, allowed: false }),
      ]);
      const control = execFile(process.execPath, ["-e", CLIENT, "toOther"], { cwd });
      expect((await control.stdout!.toArray()).join("")).toBe("other\n");
    });

    test("no scope, a custom one, a deny or the wrong permission reaches none", async () => {
      const { cwd, named, ask } = await setting();
      const [all, scope] = [root.grant("net"), unixSockets(`${cwd}/named`)];
      const any = defineScope("net", () => true, { name: "any" });
      const grant = { allow: { net: ["unix:named"] }, deny: { net: ["unix:toNamed"] } };
      const network = combine(
        all,
        all.within(any),
        all.within(scope).within(any),
        all.narrow("net.listen").within(scope),
        applyGrant(all, grant, { cwd }),
      );
      expect(await ask(network, "named")).toEqual(["EACCES"]);
      expect(named.callers).toBe(0);
    });

    test.runIf(fs.existsSync(PYTHON))("another's is not taken for the sandbox's own", async () => {
      const { run } = await setting();
      const script = `
import os, socket
server, client = socket.socket(socket.AF_UNIX), socket.socket(socket.AF_UNIX)
server.bind("mine"); os.rename("other", "mine"); server.listen()
try: client.connect("mine"); print(client.recv(9))
except PermissionError: print("refused")`;
      expect(await run(root.grant("net"), PYTHON, "-c", script)).toEqual(["refused"]);
    });
  });

  describe.each(USERS)("of a command, for %s", (user) => {
    const [W, X] = [
      ["--write", "."],
      ["--write", ".", "--except", "**/.env"],
    ];

    test("it uses its own wherever it may write, and nowhere else", async () => {
      const { cwd, node } = commandIn(top, user);
      expect((await node(W, SERVER, "s.sock")).stdout).toBe("own\n");
      expect((await node(X, SERVER, "s.sock")).stdout).toBe("own\n");
      expect((await node(X, SERVER, ".env")).stdout).toBe("EACCES\n");
      expect(fs.readdirSync(cwd)).toEqual([]);
    });

    test.runIf(fs.existsSync(PYTHON))("a server sees the address that it wrote", async () => {
      const script = `
import os, socket
os.umask(0o007)
for kind in socket.SOCK_STREAM, socket.SOCK_SEQPACKET:
  server, client = socket.socket(socket.AF_UNIX, kind), socket.socket(socket.AF_UNIX, kind)
  server.bind("./s"); server.listen(); os.rename("s", "t"); client.connect("t")
  print(server.getsockname(), oct(os.stat("t").st_mode))
stale = socket.socket(socket.AF_UNIX); stale.bind("stale"); stale.close()
print(socket.socket(socket.AF_UNIX).connect_ex("stale"))`;
      const { stdout } = await commandIn(top, user).run([...X, "--", PYTHON, "-c", script]);
      expect(stdout).toBe("./s 0o140770\n./s 0o140770\n111\n");
    });

    test("--listen names one where it may not write, and the file goes with it", async () => {
      const { cwd, node } = commandIn(top, user);
      expect((await node(["--listen", "unix:s.sock"], SERVER, "s.sock")).stdout).toBe("own\n");
      expect((await node(["--listen", "unix:s.sock"], SERVER, "t.sock")).stdout).toBe("EACCES\n");
      expect(fs.readdirSync(cwd)).toEqual([]);
    });

    test("--learn finds one, and that grant reaches no other", async () => {
      const { cwd, node } = commandIn(top, user);
      const [, other] = [await daemon(cwd, "named"), await daemon(cwd, "other")];
      const { allow } = JSON.parse((await node(["--learn"], CLIENT, "named")).stdout);
      expect(allow["net.connect"]).toEqual([expect.stringMatching(/^unix:(.*\/)?named$/)]);
      fs.writeFileSync(join(cwd, "learnt.json"), JSON.stringify({ allow }));
      fs.writeFileSync(join(cwd, "all.json"), '{ "allow": { "net.connect": true } }');
      const flags = ["--grant", "learnt.json", "--grant", "all.json"];
      const result = await node(flags, CLIENT, "named", "other");
      expect(result).toEqual({ stdout: "named\nEACCES\n", stderr: "" });
      expect(other.callers).toBe(0);
    });
  });
});
