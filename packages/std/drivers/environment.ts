import { mkdtempSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Driver, Pick } from "@capward/conformance";
import { combine, type Permission, type Scope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { env, envVars, programs, subprocess } from "@capward/std";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { names, untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";

interface Grant {
  readonly held: Set<Permission>;
  readonly scope: string;
}

interface Ask {
  readonly grant: Grant;
  readonly name: string;
}

interface Launch {
  readonly grant: Grant;
  readonly scoped: boolean;
  readonly program: string;
  readonly passed: Set<string>;
  readonly shell: boolean;
}

interface System {
  readonly top: string;
  readonly tool: Scope<"process">;
  /** What each of the spec's variables held before the run. */
  readonly saved: ReadonlyMap<string, string | undefined>;
}

const OWN = "/from-the-parent";
const PASSED = "/from-the-call";

function start(initial: Record<string, unknown>): System {
  const top = mkdtempSync(join(tmpdir(), "capward-programs-"));
  for (const file of ["good", "evil"]) {
    writeFileSync(join(top, file), `#!/bin/sh\necho ${file}\nexec /usr/bin/env\n`, { mode: 0o755 });
  }
  symlinkSync(initial["linked"] as string, join(top, "tool"));
  symlinkSync("good", join(top, "alias"));
  const present = [...(initial["present"] as Set<string>)];
  const saved = new Map(present.map((name) => [name, process.env[name]]));
  for (const name of present) process.env[name] = OWN;
  return { top, tool: programs(join(top, "tool")), saved };
}

function stop({ top, saved }: System): void {
  for (const [name, value] of saved) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  rmSync(top, { recursive: true });
}

function capabilityFor({ held, scope }: Grant): AnyCap {
  if (held.size === 0) return untyped(testRoot().grant("fs.read"));
  const cap = untyped(testRoot().grant(...names(held)));
  return scope === "" ? cap : untyped(cap.within(envVars(scope)));
}

function holding(value: string, variables: Record<string, string | undefined>): Set<string> {
  return new Set(Object.keys(variables).filter((name) => variables[name] === value));
}

function saw(read: () => Record<string, string | undefined>): unknown {
  try {
    return { tag: "Saw", value: holding(OWN, read()) };
  } catch (error) {
    return refusal(error);
  }
}

async function run({ top, tool }: System, launch: Launch, pick: Pick): Promise<unknown> {
  const spawner = testRoot().grant("process.spawn");
  const cap = combine(launch.scoped ? spawner.within(tool) : spawner, capabilityFor(launch.grant));
  const file = pick([join(top, launch.program), `./${launch.program}`]);
  const passed = Object.fromEntries([...launch.passed].map((name) => [name, PASSED]));
  const options = { cwd: top, env: passed, shell: launch.shell };
  const form = pick<() => Promise<string> | Buffer>([
    async () => (await subprocess.execFile(cap, file, options)).stdout,
    () => text(subprocess.spawn(cap, file, options).stdout),
    () => subprocess.execFileSync(cap, file, options),
    () => subprocess.spawnSync(cap, file, options).stdout,
  ]);
  try {
    const [ran, ...lines] = (await form()).toString().split("\n");
    const seen = Object.fromEntries(lines.map((line) => line.split("=", 2) as [string, string]));
    const child = { file: ran, inherited: holding(OWN, seen), passed: holding(PASSED, seen) };
    return { tag: "Ran", value: child };
  } catch (error) {
    return refusal(error);
  }
}

function relink({ top }: System): string {
  const link = join(top, "tool");
  const other = readlinkSync(link) === "good" ? "evil" : "good";
  rmSync(link);
  symlinkSync(other, link);
  return "Done";
}

export default {
  start,
  stop,
  actions: {
    Get: (_, { grant, name }: Ask) => saw(() => ({ [name]: env.get(capabilityFor(grant), name) })),
    Put: (_, { grant, name }: Ask) => outcomeOf(() => env.set(capabilityFor(grant), name, OWN)),
    Delete: (_, { grant, name }: Ask) => outcomeOf(() => env.delete(capabilityFor(grant), name)),
    ListAll: (_, grant: Grant) => saw(() => env.list(capabilityFor(grant))),
    Run: run,
    Relink: relink,
  },
  observe: ({ top }) => ({
    present: holding(OWN, process.env),
    linked: readlinkSync(join(top, "tool")),
  }),
  outcomes: ["Done", "Saw", "Ran", "Lacking", "OutOfScope"],
} satisfies Driver<System>;
