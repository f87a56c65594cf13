// Before Landlock 3, whoever may read a file may empty it, and `truncate` needs no right at all.
import { isPromise } from "@capward/std/internal";
import { ATTRIBUTE_HANDLERS } from "../files/attributes.js";
import { ASK, ifIs, refuse } from "../kernel/bpf.js";
import { EACCES, O_PATH, O_RDWR, O_TRUNC, O_WRONLY } from "../kernel/constants.js";
import type { KernelFeatures } from "../kernel/features.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { CONTINUE, type Answer } from "../serve/caller.js";
import type { Handler } from "../serve/context.js";
import type { CallRow } from "./row.js";

/** If `O_TRUNC` is the only one of these, Landlock takes the open for a read. */
const DECIDING = O_TRUNC | O_WRONLY | O_RDWR | O_PATH;

const neverContinuing = (answer: Answer): Answer => (answer === CONTINUE ? -EACCES : answer);

/** The owner may make such an open itself. The kernel never does, since the path can change. */
function opening({ name, rule, handler }: CallRow, flags: number, isServed: boolean): CallRow {
  const first = ifIs(flags, O_TRUNC, isServed ? ASK : refuse(EACCES), DECIDING);
  const guarded: Handler = (caller, context) => {
    const answer = handler?.(caller, context) ?? CONTINUE;
    if ((caller.int(flags) & DECIDING) !== O_TRUNC) return answer;
    return isPromise(answer) ? answer.then(neverContinuing) : neverContinuing(answer);
  };
  return { name, rule: [...first, ...rule], handler: guarded };
}

/** The same rows, which leave the kernel no truncation that it would not judge. Apply it last. */
export function guardingTruncation(
  rows: readonly CallRow[],
  { judgesTruncation }: KernelFeatures,
  { servesWrites }: KernelPolicy,
): readonly CallRow[] {
  if (judgesTruncation) return rows;
  return rows.map((row) => {
    if (row.name === "open") return opening(row, 1, servesWrites);
    if (row.name === "openat") return opening(row, 2, servesWrites);
    if (row.name === "truncate") return { ...row, rule: ASK, handler: ATTRIBUTE_HANDLERS.truncate };
    return row;
  });
}
