import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { canConfine, copyPackages, USERS, workplace, type Settings } from "./setup.js";

vi.setConfig({ testTimeout: 60_000, hookTimeout: 60_000 });

const MODES: [name: string, user: string, Settings][] = [
  ["the kernel alone", USERS.at(0)!, {}],
  ["a log", USERS.at(-1)!, { log: true }],
  ["a sink", USERS.at(0)!, { log: "sink" }],
  ["an exception", USERS.at(-1)!, { except: ["**/.env"] }],
];

const COMMIT = "git -c user.name=test -c user.email=test@app.test commit -qm first";
const PYTHON = "/usr/bin/python3";

/** PORT stands for that of the test's server. */
const CASES: [name: string, script: string, output: string][] = [
  [
    "git init, commit and gc",
    `git init -q -b main repo; cd repo; echo x >f; git add f; ${COMMIT}; git gc -q; git log --format=%s`,
    "first",
  ],
  ["git clone", "git clone -q http://app.test:PORT/origin/.git clone; cat clone/greeting", "hello"],
  ["curl by address", "curl -sS http://127.0.0.1:PORT/origin/greeting", "hello"],
  ["curl by name", "curl -sS -o got http://app.test:PORT/origin/greeting; cat got", "hello"],
  [
    "Node's fetch",
    `node -e 'fetch("http://app.test:PORT/origin/greeting").then((r) => r.text()).then(console.log)'`,
    "hello",
  ],
  [
    "Node's HTTP server",
    `node -e 'const s = http.createServer((_, r) => r.end("served")).listen(0, "127.0.0.1", async () => {
       console.log(await (await fetch("http://127.0.0.1:" + s.address().port)).text()); process.exit() })'`,
    "served",
  ],
  [
    "Node's workers and forks",
    `echo 'process.send(require("fs").readFileSync("by-worker", "utf8"), () => process.exit())' >forked.cjs
     echo 'require("fs").writeFileSync("by-worker", "both")' >worker.cjs
     echo 'new (require("worker_threads").Worker)("./worker.cjs").on("exit", () =>
       require("child_process").fork("forked.cjs").on("message", (text) => console.log(text)))' >main.cjs
     node main.cjs`,
    "both",
  ],
  [
    "Python's urllib",
    `${PYTHON} -c 'import urllib.request as r; print(r.urlopen("http://app.test:PORT/origin/greeting").read().decode())'`,
    "hello",
  ],
  [
    "Python's multiprocessing",
    `${PYTHON} -c 'import multiprocessing as m
with m.Pool(2) as pool: print(pool.map(abs, [-1, -2]))'`,
    "[1, 2]",
  ],
  [
    "Python's venv",
    `${PYTHON} -m venv --without-pip venv; venv/bin/python -c 'import sys; print(sys.prefix[-5:])'`,
    "/venv",
  ],
  [
    "make and gcc, and then their program",
    `echo 'int puts(const char *); int main(void) { puts("built"); }' >built.c; make -s CC=gcc built; ./built`,
    "built",
  ],
  [
    "a script that was just written",
    `printf '#!/bin/sh\\necho ran' >script; chmod +x script; ./script`,
    "ran",
  ],
  [
    "tar and cp -a, which keep modes, times and links",
    `mkdir -p tree/d unpacked; echo x >tree/d/f; chmod 640 tree/d/f; touch -d @5 tree/d/f
     ln tree/d/f tree/hard; ln -s d/f tree/soft; tar cf tree.tar tree; tar xpf tree.tar -C unpacked; cp -a tree copy
     stat -Lc '%a %Y %h' unpacked/tree/soft copy/soft; rm -r tree unpacked copy`,
    "640 5 2\n640 5 2",
  ],
  ["sed -i", "echo a >edited; sed -i s/a/b/ edited; cat edited", "b"],
  [
    "mv between directories, and by way of the temporary one",
    "mkdir -p m/a m/b; echo x >m/a/f; mv m/a m/b; t=$(mktemp -d); mv m $t; mv $t/m n; cat n/b/a/f",
    "x",
  ],
  ["a named pipe", "mkfifo fifo; echo x >fifo & cat fifo; wait; rm fifo", "x"],
  ["the umask", "umask 027; mkdir masked; : >masked/f; stat -c %a masked masked/f", "750\n640"],
  ["a here-document too long for a pipe", "wc -l <<END\n$(seq 20000)\nEND", "20000"],
];

// Each child that exits interrupts what its shell is doing, which may be a call that the owner holds.
const PIPELINES = `for i in $(seq 40); do
  true & echo $i | cat | tee piped | sort | tr -d x >last; read seen <last; echo $seen >>all-$0
done; wait; sort -u all-$0 | wc -l`;

describe.runIf(canConfine())("programs run unmodified", () => {
  const top = copyPackages();
  const server = createServer((request, response) => {
    readFile(join(top, new URL(request.url!, "http://app.test").pathname)).then(
      (body) => response.end(body),
      () => response.writeHead(404).end(),
    );
  });
  const port = () => (server.address() as AddressInfo).port;
  beforeAll(async () => {
    const script = `git init -q -b main origin; cd origin; echo hello >greeting; git add .; ${COMMIT}; git update-server-info`;
    execFileSync("sh", ["-ec", script], { cwd: top, env: { PATH: process.env.PATH } });
    await once(server.listen(0, "127.0.0.1"), "listening");
  });
  afterAll(() => void server.close());

  describe.each(MODES)("with %s, as %s", (_, user, settings) => {
    const { run } = workplace(top, user, () => ({
      ...settings,
      connect: [`127.0.0.1:${port()}`, `app.test:${port()}`],
      listen: "127.0.0.1",
    }));

    test.each(CASES)("%s", async (_name, script, output) => {
      expect(await run(script.replaceAll("PORT", `${port()}`))).toBe(output);
    });

    test.each(["dash", "bash"])("many pipelines in %s", async (shell) => {
      expect(await run(PIPELINES, shell)).toBe("40");
    });
  });
});
