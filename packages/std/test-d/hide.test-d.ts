import type { Scope } from "@capward/core";
import { expectAssignable, expectNotAssignable, expectType } from "tsd";
import { dir, file, subdir, type Grant } from "@capward/std";

expectType<Scope<"fs">>(dir(".", { hide: ["**/.env"] }));
expectType<Scope<"fs">>(dir(".", { except: ["keys"], hide: [Buffer.from(".env")] as const }));
// @ts-expect-error It takes a list.
dir(".", { hide: "**/.env" });

expectType<Scope<"fs">>(subdir(".", "a", { hide: [".env"] }));
// @ts-expect-error The option is named hide.
subdir(".", "a", { hidden: [".env"] });

expectType<Scope<"fs">>(file("a"));
// @ts-expect-error Nothing is below a file.
file("a", { hide: [".env"] });

expectAssignable<Grant>({ allow: { fs: ["."] }, hide: ["**/.env"] });
expectNotAssignable<Grant>({ allow: { fs: ["."] }, hide: { fs: ["**/.env"] } });
