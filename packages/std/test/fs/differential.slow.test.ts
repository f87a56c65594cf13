// Random sequences on twin directories: one through a capability, one through node:fs.
import nodeFs from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { testRoot } from "@capward/core/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dir, fs } from "../../src/index.js";
import { contents, trackDescriptors, ownProperties, tree } from "./tree.js";

const RUNS = Number(process.env.CAPWARD_RUNS ?? 120);
const files = testRoot().grant("fs");
const START = {
  "in/a/a": "aa",
  "in/a/b/": "",
  "in/b": "b",
  "in/l": "-> a",
  "out/a": "SECRET",
  "out/b/a": "SECRET",
};
const { O_RDONLY, O_WRONLY, O_CREAT, O_NOFOLLOW, O_DIRECTORY } = nodeFs.constants;
const any = fc.constantFrom;

function operations(escapes) {
  const names = fc.array(any("a", "b", "c", "l", ...(escapes ? ["..", "out"] : [])), {
    minLength: 1,
    maxLength: 3,
  });
  const plain = names.map((parts) => `$T/in/${parts.join("/")}`);
  const direct = plain.filter((spelled) => !/in\/.*\/\.\.|\.\.$/.test(spelled));
  const path = fc
    .tuple(plain, any("", "", "", "", "", "/", "/.", "/../c"))
    .map((parts) => parts.join(""));
  const text = any(
    "a",
    "b",
    "c/a",
    "l",
    "$T/in/a",
    ...(escapes ? ["..", "../out/a", "$T/out", "$T/out/new"] : []),
  );
  const flag = any<any>(
    "r",
    "r+",
    "w",
    "wx",
    "a",
    "a+",
    O_RDONLY | O_NOFOLLOW,
    O_WRONLY | O_CREAT | O_NOFOLLOW,
    O_DIRECTORY,
  );
  const flags = (...keys) => fc.record(Object.fromEntries(keys.map((key) => [key, fc.boolean()])));
  const table = {
    readFile: [path, fc.record({ flag, encoding: any("utf8") })],
    writeFile: [path, any("x", "yy"), fc.record({ flag })],
    appendFile: [path, any("z")],
    open: [path, flag],
    readdir: [path, flags("withFileTypes")],
    opendir: [path],
    stat: [path],
    lstat: [path],
    access: [path],
    readlink: [path],
    realpath: [path],
    mkdir: [path, flags("recursive")],
    mkdtemp: [plain],
    // Node's rm and cp rewrite "." and ".." and a final slash, differently in each version.
    rm: [direct, flags("recursive", "force")],
    cp: [
      direct,
      direct,
      flags("recursive", "force", "errorOnExist", "verbatimSymlinks", "preserveTimestamps"),
    ],
    rmdir: [path],
    unlink: [path],
    rename: [path, path],
    link: [fc.oneof(path, any("$T/in/b")), path],
    copyFile: [fc.oneof(path, any("$T/in/b")), path, any(0, 1)],
    symlink: [text, path],
    chmod: [path, any(0o700, 0o755)],
    utimes: [path, any(1), any(2)],
    truncate: [path, any(0, 1)],
  };
  const one = fc.oneof(
    ...Object.entries<any>(table).map(([name, args]) => fc.tuple(any(name), fc.boolean(), ...args)),
  );
  return { names: Object.keys(table), sequence: fc.array(one, { minLength: 10, maxLength: 25 }) };
}

async function shown(name, value) {
  if (name === "mkdtemp") {
    nodeFs.rmdirSync(value);
    return value.slice(0, -6);
  }
  if (name === "opendir") {
    const found: any[] = [];
    for await (const entry of value) found.push(entry);
    return shown(
      "readdir",
      found.sort((a, b) => a.name.localeCompare(b.name)),
    );
  }
  if (name === "open") {
    const stats =
      typeof value === "number"
        ? nodeFs.fstatSync(value)
        : await (value.statSync ?? value.stat).call(value);
    await (typeof value === "number"
      ? nodeFs.closeSync(value)
      : (value.closeSync ?? value.close).call(value));
    return shown("stat", stats);
  }
  if (name.endsWith("stat")) return [value.mode, value.isFile() && value.size, value.nlink];
  return name === "readdir"
    ? value.map((e) => (e.name ? [e.name, e.parentPath, e.isDirectory()] : e))
    : value;
}

async function outcome(top, name, args, run) {
  let result;
  try {
    result = {
      value: await shown(
        name,
        await run(...args.map((a) => (typeof a === "string" ? a.replace("$T", top) : a))),
      ),
    };
  } catch (error: any) {
    const { code } = error;
    // Node's cp looks at both ends at once, and reports whichever fails first.
    if (name === "cp" && /^(ENOENT|ENOTDIR|ELOOP)$/.test(code)) return { code: "no such path" };
    // Of calls that are several system calls, Node's forms disagree on which one they name.
    result = /^(cp|rm|mkdir|mkdtemp|opendir)$/.test(name) ? { code } : ownProperties(error);
  }
  return JSON.parse(JSON.stringify(result).replaceAll(top, "$T"));
}

function raw(name, sync) {
  if (name === "realpath" && sync) return nodeFs.realpathSync.native;
  // Since Node 22 the sync forms of these two are separate code, with other errors.
  return sync && name !== "cp" && name !== "rm" ? nodeFs[`${name}Sync`] : nodeFs.promises[name];
}

test.each([false, true])(
  "results, errors and trees equal Node's (paths may lead outside: %s)",
  async (escapes) => {
    const { names, sequence } = operations(escapes);
    const seen = new Set();
    const opened = trackDescriptors();
    await fc.assert(
      fc.asyncProperty(sequence, async (steps) => {
        const [ours, theirs] = [tree(START), tree(START)];
        const cap = files.within(dir(`${ours}/in`));
        const outside = { ...contents(ours), in: undefined };
        for (const [name, sync, ...args] of steps as any[]) {
          const actual = await outcome(ours, name, args, (...given) =>
            fs[sync ? `${name}Sync` : name](cap, ...given),
          );
          seen.add(
            `${name} ${actual.code === "ERR_CAP_SCOPE" ? "refused" : actual.code ? "failed" : "done"}`,
          );
          // Node copies a directory into itself through a link until the path is too long.
          const isRunaway = actual.code === "ERR_FS_CP_EINVAL" && args[2].recursive;
          if (!isRunaway && (!escapes || actual.code !== "ERR_CAP_SCOPE")) {
            const expected = await outcome(theirs, name, args, raw(name, sync));
            expect(actual, `${name} ${JSON.stringify(args)}`).toEqual(expected);
          }
          expect(JSON.stringify(actual)).not.toContain("SECRET");
          const [now, twin] = [contents(ours), contents(theirs)];
          expect({ ...now, in: undefined }).toEqual(outside);
          // A copy that fails stops part of the way, at a point that Node does not promise.
          const failedCopy =
            /^(cp|copyFile)$/.test(name) && actual.code && actual.code !== "ERR_CAP_SCOPE";
          if (failedCopy && !isDeepStrictEqual(now, twin)) return;
          expect(now, `after ${name} ${JSON.stringify(args)}`).toEqual(twin);
        }
      }),
      { seed: Number(process.env.CAPWARD_SEED ?? 1), numRuns: RUNS },
    );
    const kinds = ["done", "failed", ...(escapes ? ["refused"] : [])];
    expect(
      names
        .flatMap((name) => kinds.map((kind) => `${name} ${kind}`))
        .filter((kind) => !seen.has(kind)),
    ).toEqual([]);
    expect(opened()).toEqual([]);
  },
);
