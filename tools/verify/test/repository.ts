import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const parent = mkdtempSync(join(tmpdir(), "capward-verify-"));
afterAll(() => rmSync(parent, { recursive: true }));

/** A repository on disk with these files. Commands run from one of its workspaces. */
export function repository(files: Record<string, string>) {
  const root = mkdtempSync(join(parent, "repo-"));
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  };
  write("package.json", '{ "workspaces": ["tools/*"] }');
  write("tools/a/package.json", "{}");
  for (const [name, text] of Object.entries(files)) write(name, text);
  return {
    root,
    write,
    read: (name: string) => readFileSync(join(root, name), "utf8"),
    remove: (name: string) => rmSync(join(root, name), { recursive: true }),
    run: (...args: string[]) =>
      spawnSync(process.execPath, [cli, ...args], { cwd: join(root, "tools/a"), encoding: "utf8" }),
  };
}

const DEFINITION = `
module counter {
  import limits.* from "../lib/limits"
  const MAX: int
  var n: int
  var last: str
  action init = all { n' = 0, last' = "init" }
  action up =
    if (n < MAX) all { n' = n + STRIDE, last' = "up" } else all { n' = n, last' = "full" }
  action step = any { up, all { n' = 0, last' = "reset" } }
  invariant bounded = n <= MAX
  val natural = n >= 0
  observation refused = last == "full"
}`;

const INSTANCES = `
/// @holds bounded natural
/// @bounds up to 2
module small { import counter(MAX = 2).* from "./counter" }
/// @simulates bounded
module large { import counter(MAX = 4).* from "./counter" }
/// @scenarios
module stories {
  import counter(MAX = 1).* from "./counter"
  run fillTest = init.then(up).then(up).expect(last == "full")
  run pureTest = assert(1 < 2)
}`;

const TWINS = `
/// @violates bounded
/// @replace action up = if (n < MAX)
/// @with action up = if (n <= MAX)
module broken { import counter(MAX = 2).* from "./counter" }
/// @violates natural
/// @replace STRIDE = 1
/// @with STRIDE = -1
module backward { import counter(MAX = 2).* from "./counter" }`;

/** The files of a sound spec, with `from` changed to `to` in each. */
export function counter(name = "counter", from: string | RegExp = "", to = "") {
  const changed = (text: string) => text.replace(from, to).replaceAll("./counter", `./${name}`);
  return {
    "specs/lib/limits.qnt": "module limits { pure val STRIDE = 1 }",
    [`specs/s/${name}.qnt`]: changed(DEFINITION),
    [`specs/s/${name}.check.qnt`]: changed(INSTANCES) + changed(TWINS),
  };
}
