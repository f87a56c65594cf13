import { expectType } from "tsd";
import type { Cap } from "@capward/core";
import { startWorker, takeCaps } from "@capward/threads";

declare const threads: Cap<"process.thread">;
declare const data: Cap<"fs.read">;
declare const either: "fs" | "net";

startWorker(threads, "./job.js", { caps: { data } });
// @ts-expect-error the wrong capability
startWorker(data, "./job.js", { caps: { data } });
// @ts-expect-error not a capability
startWorker(threads, "./job.js", { caps: { data: {} } });

const taken = takeCaps({ data: "fs.read", api: ["net.connect", "env"], unsure: either });
expectType<Cap<"fs.read">>(taken.data);
expectType<Cap<"net.connect" | "env">>(taken.api);
expectType<Cap>(taken.unsure);
// @ts-expect-error not asked for
export const other = taken.other;
