// What Landlock does not judge: each such call is refused by the filter, or sent to the owner. The
// filter and the dispatcher are both made from this table. A call with no row is left to the kernel.
import { assemble } from "../kernel/bpf.js";
import { missingFeature, type KernelFeatures } from "../kernel/features.js";
import { unsupported } from "../kernel/support.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { ATTRIBUTE_ROWS, fileRows } from "./files.js";
import { hearingOfHome } from "./home.js";
import { ioctlRows } from "./ioctl.js";
import { noting } from "./noted.js";
import { PROCESS_ROWS } from "./processes.js";
import { REFUSED_ROWS } from "./refused.js";
import { tableOf, type CallTable } from "./row.js";
import { withoutSetId } from "./set-id.js";
import { signalRows } from "./signals.js";
import { socketRows } from "./sockets.js";
import { guardingTruncation } from "./truncation.js";

/** The table of one sandbox. What its handlers hold is released when `signal` aborts. */
export function callTable(
  features: KernelFeatures,
  judging: KernelPolicy,
  signal: AbortSignal,
  isPrivileged: boolean,
): CallTable {
  const reason = missingFeature(features);
  if (reason !== undefined) throw unsupported(reason);
  const files = guardingTruncation(noting(fileRows(judging), judging), features, judging);
  // The filter tries rows in this order, so the most frequent calls come first.
  return tableOf([
    ...files.map((row) => (isPrivileged ? withoutSetId(row) : row)),
    ...socketRows(judging.servesWrites, signal, features),
    ...PROCESS_ROWS,
    ...ioctlRows(features),
    ...signalRows(features),
    ...hearingOfHome(ATTRIBUTE_ROWS, judging),
    ...REFUSED_ROWS,
  ]);
}

export function compileFilter(table: CallTable, { architecture }: KernelFeatures): Buffer {
  return assemble(table.values(), architecture);
}
