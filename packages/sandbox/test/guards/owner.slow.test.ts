import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { sandbox } from "@capward/sandbox";
import { LOWERING } from "../levels/levels.js";
import { canConfine, compile, outcomesOf, makeFiles, server, stateOf, temporary } from "./setup.js";
import { capFor, MAIN_MODES } from "./modes.mjs";

/** In all, over the three modes. */
const RUNS = Number(process.env.CAPWARD_SANDBOX_RUNS ?? 60);
const OWNER = join(import.meta.dirname, "owner.mjs");
const eventually = (check: () => void) => vi.waitFor(check, 30_000);

describe.runIf(canConfine())("an owner", () => {
  let probe: string;
  beforeAll(() => void (probe = compile("life")));

  async function start(role: string, mode: string, attempt: string, prelude = "") {
    const { work, outside, env } = makeFiles();
    const [TMPDIR, target] = [temporary(), await server()];
    fs.writeFileSync(`${work}/go`, "");
    const command = [process.execPath, "--expose-gc", OWNER, role, mode, probe, attempt];
    const owner = spawn("/bin/sh", ["-c", `${prelude}\nexec "$@"`, "sh", ...command], {
      cwd: work,
      env: { ...env, ...LOWERING, TMPDIR, PORT: String(target.port), RUNS: String(RUNS / 3) },
      stdio: ["pipe", "pipe", "inherit"],
    });
    onTestFinished(() => void owner.kill("SIGKILL"));
    const lines = createInterface(owner.stdout)[Symbol.asyncIterator]();
    const line = async (): Promise<string> => (await lines.next()).value;
    const left = () => ({
      processes: !String(execFileSync(probe, ["unlocked"], { cwd: work })).includes("ok"),
      directories: fs.readdirSync(TMPDIR).length,
    });
    const [isRunning, isGone] = [
      () => expect(left()).toEqual({ processes: true, directories: 1 }),
      () => eventually(() => expect(left()).toEqual({ processes: false, directories: 0 })),
    ];
    return { owner, line, work, outside, target, isRunning, isGone };
  }

  describe.each(MAIN_MODES)("with %s", (mode) => {
    test("allows nothing while it is stalled, or once it is killed", async () => {
      const { owner, line, work, outside, target, isGone } = await start(
        "plain",
        mode,
        "unattended",
      );
      const before = stateOf(outside);
      const report = () => fs.readFileSync(`${work}/report`, "utf8");
      await line();
      // With the reaper stalled too, the child outlives its owner for as long as the test likes.
      const reaper = fs
        .readFileSync(`/proc/${owner.pid}/task/${owner.pid}/children`, "utf8")
        .trim()
        .split(" ")
        .find((pid) => fs.readFileSync(`/proc/${pid}/cmdline`, "utf8").includes("capward-reaper"));
      process.kill(Number(reaper), "SIGSTOP");
      try {
        owner.kill("SIGSTOP");
        await eventually(() =>
          expect(fs.readFileSync(`/proc/${owner.pid}/stat`, "utf8")).toMatch(/\) T /),
        );
        fs.writeFileSync(`${work}/go`, "x");
        await eventually(() => expect(report().match(/\./g)).toHaveLength(4));
        expect(report()).not.toContain("+");
        owner.kill("SIGKILL");
        await eventually(() => expect(report().replaceAll(".", "")).toBe("----"));
      } finally {
        process.kill(Number(reaper), "SIGCONT");
      }
      await isGone();
      expect([stateOf(outside), target.callers]).toEqual([before, 0]);
    });

    test("leaves nothing when it is killed, however the descendants scatter", async () => {
      const { owner, line, isRunning, isGone } = await start("plain", mode, "scatter");
      await line();
      isRunning();
      owner.kill("SIGKILL");
      await isGone();
    });

    test.each(["scatter", "busy"])(
      "leaves nothing when its thread is terminated: %s",
      async (attempt) => {
        const { owner, line, isRunning, isGone } = await start("worker", mode, attempt);
        await line();
        isRunning();
        owner.stdin.write("x");
        expect(await line()).toBe("[]");
        await isGone();
        owner.stdin.end();
        expect(await once(owner, "exit")).toEqual([0, null]);
      },
    );

    test("keeps its event loop and its memory under a flood of 16,000 calls", async () => {
      const [warm, busy, done] = JSON.parse(await (await start("flooded", mode, "flood")).line());
      // Sixteen threads never leave the queue empty, so an owner that drained it would not turn.
      expect(busy.turns - warm.turns).toBeGreaterThan(30);
      expect(done.bytes - warm.bytes).toBeLessThan(800_000);
      expect(done.descriptors).toBe(warm.descriptors);
    });

    test("leaks nothing over many runs, however they end", { timeout: 900_000 }, async () => {
      const { line } = await start("runs", mode, "descriptors");
      const { before, after, result } = JSON.parse(await line());
      expect(after).toEqual({ ...before, children: "", directories: [] });
      expect(result).toEqual([
        "aborted ABORT_ERR",
        "badOption ERR_OUT_OF_RANGE",
        "detached ok",
        "killed SIGTERM",
        "missing ENOENT",
        "notDirectory ENOTDIR",
        "nowhere ENOENT",
        "plain ok",
        "timedOut SIGTERM",
        "unrunnable ENOEXEC",
      ]);
    });

    test("passes on only the descriptors that stdio names", async () => {
      const { line } = await start("inheriting", mode, "descriptors", 'exec 3<"$OUT" 9<"$OUT"');
      expect([await line(), await line()]).toEqual(["4 open", "descriptors ok"]);
      const free = execFileSync("/bin/sh", ["-c", '"$0" descriptors 3<"$0" 9<"$0"', probe]);
      expect(String(free).split("\n")).toEqual(expect.arrayContaining(["3 open", "9 open"]));
    });

    test("runs no code of the child's variables before it is confined", async () => {
      const { work, outside } = makeFiles();
      const source = `__attribute__((constructor)) void f() { creat("${outside}/c", 0600); creat("${work}/c", 0600); }`;
      execFileSync(
        "cc",
        ["-w", "-include", "fcntl.h", "-shared", "-fPIC", "-xc", "-", "-o", `${work}/c.so`],
        { input: source },
      );
      const script = `for (const at of ["${outside}", "${work}"]) try { require("fs").writeFileSync(at + "/js", "") } catch {}`;
      fs.writeFileSync(`${work}/js.cjs`, script);
      const env = { LD_PRELOAD: `${work}/c.so`, NODE_OPTIONS: `--require ${work}/js.cjs` };
      const ranIn = (at: string) => ["c", "js"].filter((name) => fs.existsSync(`${at}/${name}`));
      await sandbox.execFile(capFor(mode, work), process.execPath, ["-e", ""], { cwd: work, env });
      expect([ranIn(work), ranIn(outside)]).toEqual([["c", "js"], []]);
      execFileSync(process.execPath, ["-e", ""], { cwd: work, env });
      expect(ranIn(outside)).toEqual(["c", "js"]);
    });
  });

  test("that runs out of descriptors at any step fails the start, and leaks nothing", async () => {
    const { line } = await start("starved", "Landlock alone", "descriptors", "ulimit -n 128");
    const { before, after, result } = JSON.parse(await line());
    expect(after).toEqual(before);
    expect(result.pop()).toBe("ok");
    expect(result).not.toHaveLength(0);
    for (const code of result) expect(code).toBe("EMFILE");
  });

  test("removes a private directory that is deeper than a path can be long", async () => {
    const { work } = makeFiles();
    const cap = capFor("Landlock alone", work, [dirname(probe)]);
    const { home, burrow } = await outcomesOf(sandbox.spawn(cap, probe, ["burrow"], { cwd: work }));
    onTestFinished(() => void execFileSync("rm", ["-rf", dirname(home!)]));
    expect([burrow, fs.existsSync(dirname(home!))]).toEqual(["ok", false]);
  });
});
