import { expectType } from "tsd";
import type { Cap } from "@capward/core";
import { env, envVars } from "@capward/std";

declare const reader: Cap<"env.read">;
declare const writer: Cap<"env.write">;
declare const mixed: Cap<"env.read" | "fs">;

expectType<Cap<"env.read">>(mixed.within(envVars("A")));
expectType<string | undefined>(env.get(reader, "A"));
expectType<Record<string, string>>(env.list(reader));

env.get(reader, "A");
// @ts-expect-error no capability
env.get("A");
// @ts-expect-error the wrong one
env.get(writer, "A");

env.list(reader);
// @ts-expect-error no capability
env.list();
// @ts-expect-error the wrong one
env.list(writer);

env.set(writer, "A", "1");
// @ts-expect-error no capability
env.set("A", "1");
// @ts-expect-error the wrong one
env.set(reader, "A", "1");

env.delete(writer, "A");
// @ts-expect-error no capability
env.delete("A");
// @ts-expect-error the wrong one
env.delete(reader, "A");
