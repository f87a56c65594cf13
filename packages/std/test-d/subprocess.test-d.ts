import type { Readable } from "node:stream";
import { expectAssignable, expectType } from "tsd";
import type { Cap } from "@capward/core";
import { programs, subprocess } from "@capward/std";

declare const spawner: Cap<"process.spawn">;
declare const threads: Cap<"process.thread">;
declare const mixed: Cap<"process.spawn" | "env.read">;

expectType<Cap<"process.spawn">>(mixed.within(programs("git")));
expectType<Readable>(subprocess.spawn(mixed, "git", ["log"]).stdout);
expectType<Readable | null>(subprocess.spawn(spawner, "git", { stdio: "inherit" }).stdout);
expectType<string>((await subprocess.execFile(spawner, "git", ["log"], { cwd: "." })).stdout);
expectType<Buffer>((await subprocess.execFile(spawner, "git", { encoding: "buffer" })).stdout);
expectType<string>(subprocess.spawnSync(spawner, "git", [], { encoding: "utf8" }).stdout);
expectAssignable<Buffer>(subprocess.execFileSync(spawner, "git"));

subprocess.spawn(spawner, "git");
// @ts-expect-error no capability
subprocess.spawn("git");
// @ts-expect-error the wrong one
subprocess.spawn(threads, "git");

void subprocess.execFile(spawner, "git");
// @ts-expect-error no capability
void subprocess.execFile("git");
// @ts-expect-error the wrong one
void subprocess.execFile(threads, "git");

subprocess.spawnSync(spawner, "git");
// @ts-expect-error no capability
subprocess.spawnSync("git");
// @ts-expect-error the wrong one
subprocess.spawnSync(threads, "git");

subprocess.execFileSync(spawner, "git");
// @ts-expect-error no capability
subprocess.execFileSync("git");
// @ts-expect-error the wrong one
subprocess.execFileSync(threads, "git");
