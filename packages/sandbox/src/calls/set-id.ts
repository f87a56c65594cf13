// Whoever ran a set-id file of root's would have all the powers that root's child gave up. `chmod`
// is always served and judged there. The calls that create a file may never reach the owner.
import { SET_ID } from "../files/powers.js";
import { ifHas, refuse } from "../kernel/bpf.js";
import { EPERM, O_CREAT, O_TMPFILE } from "../kernel/constants.js";
import type { Syscall } from "../kernel/numbers.js";
import type { CallRow } from "./row.js";

/** The place of the mode among a call's arguments. An open has its flags just before. */
const MODE_AT: Partial<Record<Syscall, number>> = {
  open: 2,
  openat: 3,
  creat: 1,
  mknod: 1,
  mknodat: 2,
};

/** The same row, which now creates no set-id file. */
export function withoutSetId(row: CallRow): CallRow {
  const place = MODE_AT[row.name];
  if (place === undefined) return row;
  const check = ifHas(place, SET_ID, refuse(EPERM));
  const first = row.name.startsWith("open") ? ifHas(place - 1, O_CREAT | O_TMPFILE, check) : check;
  return { ...row, rule: [...first, ...row.rule] };
}
