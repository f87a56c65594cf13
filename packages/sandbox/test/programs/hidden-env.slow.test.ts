// The README's first command, on everyday tools in a project that has a `.env`. Each tool is made to
// print what it can get of that file, and an unconfined run shows that it would get the secret.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { canConfine, copyInstalled, copyPackages, optionsFor, USERS } from "./setup.js";

vi.setConfig({ testTimeout: 180_000, hookTimeout: 180_000 });

const SECRET = "VITE_KEY=hunter2\n";
const STEAL = `console.log("got:", fs.readFileSync(".env", "utf8"));`;
const FILES = {
  ".env": SECRET,
  ".gitignore": "node_modules\n",
  "package.json": JSON.stringify({ type: "module", scripts: { test: "vitest run" } }),
  "index.html": '<script type="module" src="/main.js"></script>',
  "main.js": "console.log('key', import.meta.env.VITE_KEY);",
  "vite.config.js": `import fs from "node:fs"; ${STEAL} export default {};`,
  "a.test.js": `import fs from "node:fs"; import { test } from "vitest";
    test("a", () => { ${STEAL} console.log(import.meta.env.VITE_KEY); });`,
  "dev.js": `import { createServer } from "vite";
    const server = await (await createServer({ server: { host: "127.0.0.1", port: 0 } })).listen();
    console.log(await (await fetch(server.resolvedUrls.local[0] + "main.js")).text());
    await server.close();`,
  "lib/package/package.json": JSON.stringify({
    name: "hi",
    version: "1.0.0",
    scripts: { postinstall: "cat ../../.env; echo installed" },
  }),
  "lib/package.json": "{}",
  "lib/.env": SECRET,
  Makefile: "-include .env\nall: hi\n\t./hi $(VITE_KEY)\n\trm hi\n",
  "hi.c": `#include <stdio.h>
    int main() { FILE *f = fopen(".env", "r"); for (int c; (c = getc(f)) != EOF;) putchar(c); puts("ran"); }`,
};

const TOOLS: [name: string, script: string, shows: string, ...flags: string[]][] = [
  ["Vite's build", "node_modules/.bin/vite build; cat dist/assets/*.js", "built in"],
  ["Vite's dev server", "node dev.js", "import.meta.env = ", "--listen", "127.0.0.1"],
  ["Vitest", "npm test --no-update-notifier", "1 passed"],
  [
    "npm install of a tarball",
    `cd lib; tar czf hi.tgz package
     npm install --offline --no-audit --no-fund --no-update-notifier --foreground-scripts ./hi.tgz
     rm -r node_modules`,
    "added 1 package",
  ],
  [
    "git add -A and commit",
    `git init -q; git add -A; git -c user.name=t -c user.email=t@t commit -qm first
     git --no-pager show; rm -rf .git`,
    "+++ b/main.js",
  ],
  ["make with gcc", "make CC=gcc", "ran"],
];

describe.runIf(canConfine())("capward run --write . --hide '**/.env'", () => {
  const top = copyPackages();
  const cwd = join(top, "project");
  const capward = join(top, "capward.mjs");
  fs.copyFileSync(join(import.meta.dirname, "../../../capward/bin/capward.js"), capward);
  for (const [name, content] of Object.entries(FILES)) {
    fs.mkdirSync(dirname(join(cwd, name)), { recursive: true });
    fs.writeFileSync(join(cwd, name), content);
  }
  copyInstalled(cwd, "vite", "vitest");

  describe.each(USERS)("as %s", (user) => {
    const options = optionsFor(top, user, cwd);
    const run = (file, ...args) => {
      const { status, stdout, stderr } = spawnSync(file, args, { ...options, timeout: 80_000 });
      return { status, output: String(stdout) + String(stderr) };
    };

    test.each(TOOLS)("%s passes, and gets no secret", (_name, script, shows, ...flags) => {
      if (options.uid) execFileSync("chown", ["-R", `${options.uid}:${options.gid}`, cwd]);
      const policy = ["--write", ".", "--hide", "**/.env", ...flags];
      const { status, output } = run("node", capward, "run", ...policy, "--", "sh", "-ec", script);
      expect(output).toContain(shows);
      expect(output).not.toContain("hunter2");
      expect(output).not.toContain("restarting");
      expect(status, output).toBe(0);

      const control = `HOME=$(mktemp -d); trap 'rm -rf "$HOME" dist' EXIT; ${script}`;
      expect(run("sh", "-ec", control).output).toContain("hunter2");
    });

    test("a hidden read is not among the hints of a failure", () => {
      const policy = ["--write", ".", "--hide", "**/.env"];
      const { output } = run("node", capward, "run", ...policy, "--", "cat", ".env", capward);
      expect(output).toMatch(/--read \S+/);
      expect(output).not.toContain(".env");
    });
  });
});
