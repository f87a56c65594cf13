// What other sandboxes are known to break, under a grant for the working directory alone.
import { existsSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { canConfine, copyPackages, USERS, workplace, type Settings } from "./setup.js";

vi.setConfig({ testTimeout: 60_000, hookTimeout: 60_000 });

const MODES: [string, Settings][] = [
  ["no exception", {}],
  ["a log", { log: true }],
  ["the exception .env", { except: [".env"] }],
  ["the exception **/.env", { except: ["**/.env"] }],
];

const DEVICES = `echo x >/dev/null; head -c1 /dev/urandom | wc -c; echo out >/dev/stdout
  echo err >/dev/stderr; cat <(echo substituted); echo in | cat /dev/stdin`;
const FROM_DEVICES = "1\nout\nerr\nsubstituted\nin";

const CASES: [name: string, script: string, output: string][] = [
  ["devices, in a pipe", DEVICES, FROM_DEVICES],
  ["mktemp", "f=$(mktemp); echo x >$f; cat $f; rm $f; rmdir $(mktemp -d)", "x"],
  [
    "a cache in the home directory",
    "mkdir -p ~/.cache/t; echo x >~/.cache/t/f; cat ~/.cache/t/f",
    "x",
  ],
  [
    "a lock of Python's multiprocessing",
    `/usr/bin/python3 -c 'import multiprocessing; print(multiprocessing.Lock().acquire())'`,
    "True",
  ],
  [
    // mv would hide EXDEV by copying.
    "a rename from one subdirectory into another",
    `mkdir -p from/d to; echo x >from/f
     /usr/bin/python3 -c 'import os; os.rename("from/f", "to/f"); os.rename("from/d", "to/d")'; ls from to`,
    "from:\n\nto:\nd\nf",
  ],
  [
    "pipes between its own processes",
    `node -p 'child_process.execFileSync("echo", ["x"]) + ""'`,
    "x",
  ],
  [
    "git status",
    "git init -q -b main .; touch untracked; git status --short untracked",
    "?? untracked",
  ],
  [
    "system files that are links",
    "head -c4 /etc/localtime; grep -c ^ID= /etc/os-release; awk 'BEGIN { print 2 }'",
    "TZif1\n2",
  ],
  [
    "a new file beside .env",
    "echo x >new; echo y >>new; mv new newer; cat newer; rm newer; test ! -e newer",
    "x\ny",
  ],
  [
    "npm install of a tarball beside .env, and then its bin",
    `mkdir package; echo '{}' >package.json
     echo '{ "name": "hi", "version": "1.0.0", "bin": "hi.js" }' >package/package.json
     printf '#!/usr/bin/env node\\nconsole.log("hi")' >package/hi.js; tar czf hi.tgz package
     npm install --offline --no-audit --no-fund --no-update-notifier ./hi.tgz >/dev/null; node_modules/.bin/hi`,
    "hi",
  ],
];

const SELF = `const server = net.createServer((socket) => socket.end("me")).listen(0, "127.0.0.1", () =>
  net.connect(server.address().port, "127.0.0.1").on("end", () => server.close()).pipe(process.stdout))`;

describe.runIf(canConfine())("a confined child", () => {
  const top = copyPackages();

  describe.each(USERS)("of %s", (user) => {
    describe.each(MODES)("with %s", (_, settings) => {
      const { run, runInTerminal, outside } = workplace(top, user, () => settings);

      test("is that user, and is confined", async () => {
        expect((await run("id -u")) === "0").toBe(user === "root");
        expect(await run(`cat ${outside}`)).toContain("Permission denied");
        expect(await run("cat .env")).toContain(settings.except ? "Permission denied" : "secret");
      });

      test.each(CASES)("%s", async (_name, script, output) => {
        expect(await run(script)).toBe(output);
      });

      test.runIf(existsSync("/etc/gitconfig"))("/etc/gitconfig", async () => {
        expect(await run("git config --system --list >/dev/null")).toBe("");
      });

      test("devices and raw mode, in a terminal", async () => {
        const raw = "node -p 'String(process.stdin.setRawMode(true).isRaw)'";
        const output = await runInTerminal(`${DEVICES}; echo tty >/dev/tty; ${raw}`);
        expect(output).toBe(`${FROM_DEVICES}\ntty\ntrue`);
      });
    });

    describe("that may listen on loopback", () => {
      const { run } = workplace(top, user, () => ({ listen: "127.0.0.1" }));

      test("connects to itself on a random port", async () => {
        expect(await run(`node -e '${SELF}'`)).toBe("me");
      });
    });
  });
});
