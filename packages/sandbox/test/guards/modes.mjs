import { claimRoot, combine, defineScope } from "@capward/core";
import { logged } from "@capward/runtime";
import { dir } from "@capward/std";

export const root = claimRoot();

const EXCEPTED = ["secret", "box/key", "box/tool", "case/key"];
const files = (work) => root.grant("fs").within(dir(work));

function excepting(work, except) {
  return combine(
    root.grant("fs.read").within(dir(work, { except })),
    root.grant("fs.write").within(dir(work, { except: [...except, "fixed"] })),
  );
}

/** A grant of `work` for each mode in which the kernel and the owner can share the judging. */
const GRANTS = {
  "Landlock alone": files,
  "a log": (work) => logged(files(work), { capacity: 100 }).cap,
  exceptions: (work) => excepting(work, EXCEPTED),
  patterns: (work) => excepting(work, ["**/secret", "box/k*", "**/tool", "case/k*"]),
  "a custom scope": (work) => files(work).within(defineScope("fs", () => true, { name: "any" })),
  "a sink": (work) => logged(files(work), { capacity: 100, sink() {} }).cap,
};

export const MODES = Object.keys(GRANTS);
export const MAIN_MODES = MODES.slice(0, 3);

export function capFor(mode, work, readable = [], ...more) {
  return combine(
    root.grant("process.spawn.confined"),
    GRANTS[mode](work),
    ...readable.map((path) => root.grant("fs.read").within(dir(path))),
    ...more,
  );
}
