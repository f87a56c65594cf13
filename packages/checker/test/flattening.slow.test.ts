import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { flattened } from "./agreement/engines.js";
import { directory, write } from "./specs.js";

const spec = (modules: string, body: string, inv: string) =>
  write(`${modules}\nmodule Main { ${body}\n var t: int
    action init = t' = 0\n action step = t' = t\n val inv = ${inv} }`);

const POSITIVE = "module A { const N: int\n assume positive = N > 0\n pure val n = N }";
const PRIVATE = `module A { pure val k = 1\n pure val a = k }\nmodule B { pure val k = 2\n pure val b = k }`;

test.each([
  [
    "a broken assumption",
    POSITIVE,
    "import A(N = 0).*",
    "n == 0",
    "Main::A breaks the assumption positive",
  ],
  [
    "an assumption about an open constant",
    POSITIVE,
    "import A.*",
    "n > 0",
    "drops the assumption positive",
  ],
  [
    "two private definitions of one name",
    PRIVATE,
    "import A.a\n import B.b",
    "a == b",
    "changes the meaning of k",
  ],
  [
    "two exported instances",
    `${POSITIVE}\nmodule B { import A(N = 1) as p\n import A(N = 2) as q\n export p\n export q }`,
    "import B.*\n import A.n",
    "p::N == q::N",
    /changes the meaning of|cannot flatten/,
  ],
])("a flattened module is refused for %s", async (_, modules, body, inv, message) => {
  await expect(flattened(spec(modules, body, inv))).rejects.toThrow(message);
});

test.each([
  ["--invariant inv", 1, "changes the meaning of k"],
  ["--invariants t==0 a==1 --inductiveInvariant=t.in(Set(0)) --step step", 0, "found no violation"],
])("capward-verify %s exits with %i", (flags, code, text) => {
  const cli = fileURLToPath(new URL("../bin/capward-verify.js", import.meta.url));
  const file = spec(PRIVATE, "import A.a\n import B.b", "a == b");
  const args = [cli, file, "--main", "Main", "--engine", "explorer", ...flags.split(" ")];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    cwd: directory,
  });
  expect(stdout + stderr).toContain(text);
  expect(status).toBe(code);
});
