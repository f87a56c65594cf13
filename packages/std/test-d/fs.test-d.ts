import type { Dirent } from "node:fs";
import { expectAssignable, expectType } from "tsd";
import type { Cap } from "@capward/core";
import { dir, fs } from "@capward/std";

declare const reader: Cap<"fs.read">;
declare const writer: Cap<"fs.write">;
declare const mixed: Cap<"fs.read" | "net">;

expectType<Cap<"fs.read">>(mixed.within(dir(".")));
expectType<Promise<string>>(fs.readFile(reader, "a", "utf8"));
expectAssignable<Promise<Buffer>>(fs.readFile(reader, "a"));
expectType<Dirent[]>(fs.readdirSync(reader, "a", { withFileTypes: true }));
expectType<Promise<void>>(fs.writeFile(writer, "a", "text"));
// @ts-expect-error no capability
void fs.readFile("a", "utf8");
// @ts-expect-error the wrong one
void fs.readFile(writer, "a", "utf8");
// @ts-expect-error the wrong one
fs.writeFileSync(reader, "a", "text");
