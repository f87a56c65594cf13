// Scopes are only made and asked, so nothing is changed or started through one.
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  realpathSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allows, defineScope, startUse, type Access, type Scope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { ruleOf } from "@capward/core/unchecked";
import { dir, envVars, file, hosts, programs, publicHosts } from "@capward/std";
import { areaOf, at, WRITE, type Reach } from "@capward/std/internal";
import { entry, type Probe } from "../../../core/drivers/shared/table.js";

const wrong = (value: unknown): never => value as never;
const excepting = (path: string): Scope => dir(".", { except: [path] });

function inNewDirectory<T>(action: (top: string) => T): T {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "capward-scopes-")));
  try {
    return action(top);
  } finally {
    rmSync(top, { recursive: true, force: true });
  }
}

function removedDirectory(top: string): Scope {
  const fd = openSync(top, "r");
  try {
    rmdirSync(top);
    return dir(`/proc/self/fd/${fd}`);
  } finally {
    closeSync(fd);
  }
}

const SCOPES: Record<string, () => Scope> = {
  dir: () => dir("."),
  hosts: () => hosts("a.test", "b.test"),
  custom: () => defineScope("fs", () => true),
  otherModule: () =>
    defineScope("fs", () => true, { recipe: { module: "other", maker: "pathScope", data: {} } }),
};

const MISUSES: Record<string, () => unknown> = {
  dir: () => dir(""),
  dirOption: () => dir(".", wrong({ exclude: [] })),
  namelessDir: () => inNewDirectory(removedDirectory),
  file: () => file(wrong(1)),
  fileOption: () => Reflect.apply(file, undefined, ["a", { except: [] }]) as unknown,
  except: () => dir(".", { except: wrong(".env") }),
  emptyEntry: () => excepting(""),
  outsideEntry: () => excepting("../a"),
  negatedEntry: () => excepting("!*.pem"),
  climbingEntry: () => excepting("*/../a"),
  hosts: () => hosts(wrong(1)),
  noHosts: () => hosts(),
  publicHostsOption: () => Reflect.apply(publicHosts, undefined, [{ except: [] }]) as unknown,
  noVariables: () => envVars(),
  variable: () => envVars(""),
  innerStar: () => envVars("A*B"),
  program: () => programs(wrong(1)),
  noPrograms: () => programs(),
  noFile: () => Reflect.apply(file, undefined, []) as unknown,
  noDir: () => Reflect.apply(dir, undefined, []) as unknown,
};

const EXCEPT = { plain: [], closed: ["keys/id"], pattern: ["certs/*.pem"], directories: ["tmp*/"] };

export const MAKERS: Record<string, Probe> = {
  misuse: (name) => entry(MISUSES, name)(),
  area: (scope) => areaOf(ruleOf(entry(SCOPES, scope)()).recipe) !== undefined,
  change: (kind, reach, place = "") =>
    inNewDirectory((top) => {
      const [app, real] = [join(top, "app"), join(top, place)];
      const scope =
        kind === "file" ? file(app) : dir(app, { except: entry<string[]>(EXCEPT, kind) });
      const accesses = at({ written: real, real, failure: undefined }, WRITE, reach as Reach);
      return startUse(testRoot().grant("fs").within(scope)).allows(...(accesses as [Access]));
    }),
  except: (...texts) =>
    inNewDirectory((parent) => {
      const top = join(parent, "t*p");
      mkdirSync(top);
      symlinkSync("..", join(top, "out"));
      const [root = "", except = "", path] = texts.map((text) => text.replace("TOP", top));
      const cap = testRoot()
        .grant("fs.read")
        .within(dir(root, { except: [except] }));
      return !allows(cap, "fs.read", path);
    }),
  programFor: (permission) =>
    allows(testRoot().grant("process").within(programs("sh")), permission as "process", "sh"),
  program: (system, name = "") =>
    inNewDirectory((top) => {
      const { platform } = process;
      writeFileSync(join(top, name), "", { mode: 0o755 });
      Object.defineProperty(process, "platform", { value: system });
      try {
        programs(join(top, name));
        return "made";
      } finally {
        Object.defineProperty(process, "platform", { value: platform });
      }
    }),
};
