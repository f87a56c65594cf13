// git asks whether it may read ~/.gitconfig, and never opens one that is missing. To give a hint,
// the owner has to hear that question.
import { R_OK } from "../files/access.js";
import { missedInHome } from "../files/home.js";
import { ASK, ifIs } from "../kernel/bpf.js";
import type { Syscall } from "../kernel/numbers.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { CONTINUE } from "../serve/caller.js";
import type { Handler } from "../serve/context.js";
import type { CallRow } from "./row.js";

/** The place of the path among the arguments. The mode comes next. */
const PATHS: Partial<Record<Syscall, number>> = { access: 0, faccessat: 1, faccessat2: 1 };

/** The same rows, with that question heard wherever opens are. The kernel still answers it. */
export function hearingOfHome(
  rows: readonly CallRow[],
  { notes, servesReads }: KernelPolicy,
): readonly CallRow[] {
  if (!notes && !servesReads) return rows;
  return rows.map((row) => {
    const [place, { name, rule, handler }] = [PATHS[row.name], row];
    if (place === undefined || !handler) return row;
    const hear: Handler = (caller, context) => {
      if (caller.int(place + 1) !== R_OK) return handler(caller, context);
      try {
        if (context.home) missedInHome(context, caller.text(place));
      } catch {
        // The kernel has its own answer to a bad address.
      }
      return CONTINUE;
    };
    return { name, rule: [...ifIs(place + 1, R_OK, ASK), ...rule], handler: hear };
  });
}
