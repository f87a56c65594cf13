import type { Cap } from "@capward/core";
import { sandbox } from "@capward/sandbox";
import { subprocess } from "@capward/std";
import { expectError, expectType } from "tsd";

declare const confined: Cap<"process.spawn.confined" | "fs">;
declare const spawner: Cap<"process.spawn">;
declare const files: Cap<"fs">;

expectType<boolean>(sandbox.spawn(confined, "ls").stdout.readable);
expectType<boolean | undefined>(
  sandbox.spawn(spawner, "ls", [], { stdio: "inherit" }).stdout?.readable,
);
expectError(sandbox.spawn(files, "ls"));

expectType<string>((await sandbox.execFile(confined, "ls", { cwd: "." })).stdout);
expectType<Buffer>((await sandbox.execFile(confined, "ls", [], { encoding: "buffer" })).stdout);
expectError(sandbox.execFile(files, "ls"));

// Its holder can start nothing unconfined.
subprocess.spawn(spawner, "ls");
expectError(subprocess.spawn(confined, "ls"));
