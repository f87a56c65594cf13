// How the scopes spec's questions about variables, programs and borrowed facts are put.
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { allows, defineScope, startUse, type Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { dir, env, envVars, fs, programs, subprocess } from "@capward/std";
import { outcomeOf } from "../../../core/drivers/shared/outcome.js";

const all = testRoot().grant("*");
const variables = all.within(envVars("CAPWARD_ONE", "CAPWARD_ANY_*"));
const NAMES: Record<string, readonly string[]> = {
  named: ["CAPWARD_ONE"],
  prefixed: ["CAPWARD_ANY_", "CAPWARD_ANY_X"],
  other: ["CAPWARD_ONE_X", "CAPWARD_ANY"],
  noName: ["", "CAPWARD_ANY_=X", "CAPWARD_ANY_\0"],
};

export function admitsVariable(name: string): boolean[] {
  return (NAMES[name] ?? []).map((spelling) => allows(variables, "env.read", spelling));
}

/** How many uses a listing costs when none of the variables is set. */
export function chargeOfEmptyListing(): number {
  const { cap, remaining } = limited(variables, { uses: 9 });
  env.list(cap);
  return 9 - remaining();
}

export function plantPrograms(top: string): void {
  for (const name of ["first", "second", "other"])
    writeFileSync(join(top, name), "#!/bin/sh\n", { mode: 0o755 });
}

const twoPrograms = (top: string) => all.within(programs(join(top, "first"), join(top, "second")));

export function admitsProgram(top: string, program: string, permission: Permission): boolean {
  return allows(twoPrograms(top), permission, join(top, program));
}

/** A holder's scope sees the facts of a call. Shown with another target, they must vouch for nothing. */
export function admitsWithBorrowedFacts(top: string, family: "fs" | "process"): boolean[] {
  let facts: unknown;
  const spy = defineScope(family, (_target, _permission, seen) => ((facts = seen), false));
  if (family === "process") {
    const cap = twoPrograms(top);
    outcomeOf(() => subprocess.spawnSync(cap.within(spy) as never, join(top, "first")));
    return [
      startUse(cap).allows({ permission: "process.spawn", target: join(top, "other"), facts }),
    ];
  }
  const cap = all.within(dir(join(top, "real/app")));
  const target = join(top, "real/app/up/app-old");
  outcomeOf(() => fs.statSync(cap.within(spy) as never, join(top, "real/app")));
  const made: unknown = Reflect.construct((facts as object).constructor, [target, "itself"]);
  return [facts, made].map((each) =>
    startUse(cap).allows({ permission: "fs.read", target, facts: each }),
  );
}

/** `up` is a link that leads out of `real/app`. */
export function plantLinks(top: string): void {
  symlinkSync("real", join(top, "link"));
  symlinkSync("keys", join(top, "real/app/alias"));
  symlinkSync("..", join(top, "real/app/up"));
}
