// How the parts of a capability, and Node's options, apply to a confined child.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { combine, defineScope, restrict } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged, requireApproval, revocable } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { dir, envVars, hosts, programs, subdir, subprocess } from "@capward/std";
import { describe, expect, onTestFinished, test, vi } from "vitest";

vi.setConfig({ testTimeout: 60_000 });
const root = testRoot();
const starter = root.grant("process.spawn.confined");
const refused = (code, fields = {}) => expect.objectContaining({ code, ...fields });

function setUp() {
  const T = realpathSync(mkdtempSync(`${tmpdir()}/capward-test-`));
  onTestFinished(() => rmSync(T, { recursive: true }));
  mkdirSync(`${T}/work`);
  for (const name of ["work/a", "work/b", "outside"]) writeFileSync(`${T}/${name}`, `${name}\n`);
  const sh = (cap, script, options = {}) =>
    sandbox.execFile(cap, "sh", ["-c", script], { cwd: `${T}/work`, ...options }).then(
      ({ stdout }) => stdout,
      (error) => (typeof error.code === "number" ? error.stdout : Promise.reject(error)),
    );
  return { T, sh, files: root.grant("fs").within(dir(`${T}/work`)) };
}

test("the holder of process.spawn.confined can start nothing unconfined", () => {
  expect(() => subprocess.spawn(starter as any, "true")).toThrow(refused("ERR_CAP_PERMISSION"));
  expect(() => sandbox.spawn(root.grant("fs") as any, "true")).toThrow(
    refused("ERR_CAP_PERMISSION"),
  );
});

test.each([
  [
    "another system",
    'Object.defineProperty(process, "platform", { value: "darwin" });',
    [],
    /Linux is needed/,
  ],
  ["no addons", "", ["--no-addons"], /koffi could not be loaded|Linux is needed/],
])("with %s, nothing runs or is charged, and the error says why", (_, prelude, flags, reason) => {
  const { T } = setUp();
  const program = `
    import { claimRoot } from "@capward/core"; import { limited } from "@capward/runtime";
    import { sandbox } from "@capward/sandbox"; ${prelude}
    const { cap, remaining } = limited(claimRoot().grant("*"), { uses: 1 });
    const { code, message } = await sandbox.execFile(cap, "touch", ["${T}/ran"]).catch((error) => error);
    console.log(JSON.stringify([code, message, sandbox.support(), remaining()]));`;
  const args = [...flags, "--input-type=module", "-e", program];
  expect(
    JSON.parse(
      execFileSync(process.execPath, args, { cwd: import.meta.dirname, encoding: "utf8" }),
    ),
  ).toEqual([
    "ERR_CAP_UNSUPPORTED",
    expect.stringMatching(reason),
    { supported: false, reason: expect.stringMatching(reason) },
    1,
  ]);
  expect(existsSync(`${T}/ran`)).toBe(false);
});

describe.skipIf(!sandbox.support().supported && !process.env["CI"])("a confined child", () => {
  test("is one use of each budget, whatever it does", async () => {
    const { sh, files } = setUp();
    const inner = limited(files, { uses: 1 });
    const outer = limited(logged(combine(starter, inner.cap)).cap, { uses: 2 });
    expect(await sh(outer.cap, "cat a b; echo c > c; cat c")).toBe("work/a\nwork/b\nc\n");
    expect([inner.remaining(), outer.remaining()]).toEqual([0, 1]);
    expect(await sh(outer.cap, "cat a || echo refused")).toBe("refused\n");
    await expect(sh(outer.cap, "true")).rejects.toEqual(refused("ERR_CAP_EXHAUSTED"));
  });

  test("charges a part that the kernel enforces, even behind a wider-looking one", async () => {
    const { T, sh, files } = setUp();
    const budget = limited(files, { uses: 1 });
    const cap = combine(
      starter,
      root.grant("fs").within(dir(`${T}/work`, { except: ["a"] })),
      budget.cap,
    );
    expect(await sh(cap, "cat a")).toBe("work/a\n");
    expect(await sh(cap, "cat a b")).toBe("work/b\n");
  });

  test("tells the log of its connections and refusals", async () => {
    const { T, sh, files } = setUp();
    const server = createServer((socket) => socket.end()).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const { port } = server.address() as any;
    const net = root.grant("net.connect").within(hosts(`127.0.0.1:${port}`));
    const { cap, entries } = logged(combine(starter, files, net));
    const dial = (host) => `bash -c 'exec 3<>/dev/tcp/${host}/${port}'`;
    await sh(cap, `cat a ../outside; ${dial("127.0.0.1")}; ${dial("other.test")}`);
    const lines = entries().map(
      ({ permission, target, code }) => `${permission} ${target} ${code}`,
    );
    expect(lines).toEqual(
      expect.arrayContaining([
        `fs.read ${T}/work/a undefined`,
        `fs.read ${T}/outside ERR_CAP_SCOPE`,
        `net.connect 127.0.0.1:${port} undefined`,
        `net.connect other.test:${port} ERR_CAP_SCOPE`,
      ]),
    );
  });

  test("obeys a custom scope, a custom restriction and a sink, at each access", async () => {
    const { sh, files } = setUp();
    const veto = ({ target }) => {
      if (target?.endsWith("/b")) throw new Error("not b");
    };
    for (const cap of [
      files.within(defineScope("fs", (target) => !target.endsWith("/b"))),
      restrict(files, { name: "not b", announce: veto }).cap,
      logged(files, { sink: veto }).cap,
    ])
      expect(await sh(combine(starter, cap), "cat a b; rm b; ls")).toBe("work/a\na\nb\n");
  });

  test("has a hidden read in its log as a refusal, and nothing for an unlisted name", async () => {
    const { T, sh } = setUp();
    const files = root.grant("fs").within(dir(`${T}/work`, { hide: ["a"] }));
    const { cap, entries } = logged(combine(starter, files));
    expect(await sh(cap, "ls; cat a && echo read")).toBe("b\nread\n");
    expect(entries().filter(({ target }) => target === `${T}/work/a`)).toEqual([
      expect.objectContaining({ permission: "fs.read", code: "ERR_CAP_SCOPE" }),
    ]);
  });

  test("gains a part once it is approved, and never has one that had ended", async () => {
    const { T, files } = setUp();
    const { cap, approvers } = requireApproval(files, { of: 1, need: 1 });
    const ended = revocable(root.grant("fs"));
    ended.revoke();
    const script = "cat a || echo not yet; read go; cat a ../outside";
    const child = sandbox.spawn(combine(starter, cap, ended.cap), "sh", ["-c", script], {
      cwd: `${T}/work`,
    });
    const lines = child.stdout.setEncoding("utf8")[Symbol.asyncIterator]();
    expect((await lines.next()).value).toBe("not yet\n");
    approvers[0].approve();
    child.stdin.end("go\n");
    expect([(await lines.next()).value, (await lines.next()).done]).toEqual(["work/a\n", true]);
  });

  test("is killed when any part ends, also one that it has not used", async () => {
    const { cap, revoke } = revocable(root.grant("net"));
    const child = sandbox.spawn(combine(starter, cap), "sh", ["-c", "echo up; sleep 60"]);
    await once(child.stdout, "data");
    revoke();
    expect(await once(child, "error")).toEqual([refused("ERR_CAP_REVOKED")]);
    expect(await once(child, "close")).toEqual([null, "SIGKILL"]);
  });

  test("is judged by a programs scope, and needs to read a program that is not the system's", async () => {
    const { T, files } = setUp();
    const onlySh = starter.within(programs("sh"));
    expect((await sandbox.execFile(onlySh, "sh", ["-c", "/bin/echo a"])).stdout).toBe("a\n");
    await expect(sandbox.execFile(onlySh, "true")).rejects.toEqual(refused("ERR_CAP_SCOPE"));
    for (const path of [`${T}/true`, `${T}/work/true`]) copyFileSync("/bin/true", path);
    const budget = limited(combine(starter, files), { uses: 2 });
    await expect(sandbox.execFile(budget.cap, `${T}/true`)).rejects.toEqual(
      refused("ERR_CAP_SCOPE", { permission: "fs.read" }),
    );
    await sandbox.execFile(budget.cap, `${T}/work/true`);
    await sandbox.execFile(budget.cap, "true", { env: { PATH: `${T}:/bin` } });
  });

  test("sees only the variables that may be read, and a home of its own", async () => {
    const { sh } = setUp();
    vi.stubEnv("APP_A", "a").stubEnv("SECRET", "b");
    onTestFinished(() => void vi.unstubAllEnvs());
    const cap = combine(starter, root.grant("env.read").within(envVars("APP_*", "HOME")));
    const [a, secret, given, home] = (
      await sh(cap, 'echo "$APP_A,$SECRET,$C,$HOME"', { env: { C: "c" } })
    ).split(",");
    expect([a, secret, given]).toEqual(["a", "", "c"]);
    expect(home).toMatch(/capward-\w+\/home\n/);
    expect(existsSync(home.trim())).toBe(false);
  });

  test.each<any>([{ uid: 1 }, { stdio: ["pipe", "pipe", "pipe", "ipc"] }, { stdio: [0, 1, 2, 9] }])(
    "is not started with %j",
    (options) =>
      expect(() => sandbox.spawn(starter, "true", options)).toThrow(refused("ERR_CAP_UNSUPPORTED")),
  );

  test("reports failures and takes options as Node does", async () => {
    await expect(sandbox.execFile(starter, "no-such-program")).rejects.toEqual(
      refused("ENOENT", { path: "no-such-program" }),
    );
    await expect(sandbox.execFile(starter, "sh", ["-c", "exit 3"])).rejects.toEqual(refused(3));
    await expect(sandbox.execFile(starter, "sleep", ["60"], { timeout: 50 })).rejects.toMatchObject(
      { killed: true },
    );
    expect((await sandbox.execFile(starter, "echo $((1 + 1))", { shell: true })).stdout).toBe(
      "2\n",
    );
    const child = sandbox.spawn(starter, "sh", ["-c", "echo x >&3"], {
      stdio: [null, null, null, "pipe"],
    });
    expect(child.stdio).toHaveLength(4);
    expect(String(await once(child.stdio[3]!, "data"))).toBe("x\n");
    await once(child, "close");
  });
});

describe.each([undefined, { except: ["*.pem"] }])("under subdir with the options %j", (options) => {
  function tenant(name) {
    const { T, sh } = setUp();
    const cap = combine(starter, root.grant("fs").within(subdir(T, name, options)));
    return { T, run: (script) => sh(cap, script, { cwd: T }) };
  }

  test("a child works in the entry, and cannot make it a link", async () => {
    const { T, run } = tenant("new");
    expect(await run("mkdir new && echo own > new/a; cat new/a work/a outside")).toBe("own\n");
    expect(await run("cat new/a; rm -r new; ln -s work new; cat new/a")).toBe("own\n");
    expect(existsSync(`${T}/new/b`)).toBe(false);
  });

  test.each(["work", "outside"])("a child gets nothing behind a link to %s", async (text) => {
    const { T, run } = tenant("link");
    symlinkSync(text, `${T}/link`);
    const script = "cat link link/a work/a outside; ls link/; echo x > link/c || echo refused";
    expect(await run(script)).toBe("refused\n");
  });
});
