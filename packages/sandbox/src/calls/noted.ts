// Calls that the kernel judges, and of which the owner only takes a note. Those that start at a
// directory's descriptor are left out: a walk of a tree makes thousands, and its top has been noted.
import { needsOf, READ, WRITE } from "@capward/std/internal";
import { isSharedMemory } from "../files/resolve.js";
import { isOwnTerminal } from "../files/terminals.js";
import { ASK, ifHas, ifIs, ALLOW, refuse, type Code } from "../kernel/bpf.js";
import {
  AT_FDCWD,
  EACCES,
  O_APPEND,
  O_CREAT,
  O_EXCL,
  O_NOFOLLOW,
  O_PATH,
  O_RDWR,
  O_TMPFILE,
  O_TRUNC,
  O_WRONLY,
} from "../kernel/constants.js";
import type { Syscall } from "../kernel/numbers.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { CONTINUE, type Caller } from "../serve/caller.js";
import type { Context, Handler } from "../serve/context.js";
import type { Intent } from "../serve/notes.js";
import type { CallRow } from "./row.js";

export const WRITING_FLAGS: number = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_TMPFILE;

const RUN: Intent = { needs: READ, follows: true, ifMissing: "passes" };
const MAKE: Intent = { needs: WRITE, follows: false, ifMissing: "makes", isExclusive: true };
const REMOVE: Intent = { needs: WRITE, follows: false, ifMissing: "fails" };
const REPLACE: Intent = { needs: WRITE, follows: false, ifMissing: "makes" };

/** The place of each path among a call's arguments. In an `at` call, its directory is just before. */
const WRITES: Partial<Record<Syscall, Readonly<Record<number, Intent>>>> = {
  creat: { 0: { ...REPLACE, follows: true } },
  truncate: { 0: { ...REMOVE, follows: true } },
  mkdir: { 0: MAKE },
  mkdirat: { 1: MAKE },
  mknod: { 0: MAKE },
  mknodat: { 1: MAKE },
  symlink: { 1: MAKE },
  symlinkat: { 2: MAKE },
  rmdir: { 0: REMOVE },
  unlink: { 0: REMOVE },
  unlinkat: { 1: REMOVE },
  rename: { 0: REMOVE, 1: REPLACE },
  renameat: { 1: REMOVE, 3: REPLACE },
  renameat2: { 1: REMOVE, 3: REPLACE },
};

function intentOf(flags: number): Intent {
  const isExclusive = (flags & (O_CREAT | O_EXCL)) === (O_CREAT | O_EXCL);
  return {
    needs: needsOf(flags & ~O_APPEND),
    follows: !isExclusive && !(flags & O_NOFOLLOW),
    ifMissing: flags & O_CREAT ? "makes" : "fails",
    isExclusive,
  };
}

/** The same rows, with a note of each call that they leave to the kernel. */
export function noting(
  rows: readonly CallRow[],
  { notes, trees, servesReads, servesWrites }: KernelPolicy,
): readonly CallRow[] {
  if (!notes || servesReads) return rows;
  const [readable, writable] = ["fs.read", "fs.write"].map(
    (wanted) => new Set(trees.flatMap((tree) => (tree.permission === wanted ? tree.root : []))),
  ) as [Set<string>, Set<string>];

  /** Tells whether only the row's handler can reach the path: shared memory, or an own terminal. */
  function note(caller: Caller, context: Context, place: number, intent: Intent): boolean {
    let written: string;
    try {
      written = caller.text(place);
    } catch {
      // The kernel has its own answer to a bad address, and needs no leave to read a good one.
      return false;
    }
    if (isSharedMemory(written) || isOwnTerminal(caller, context, written)) return true;
    const roots = intent.needs.includes("fs.write" as never) ? writable : readable;
    notes?.add(caller, context, written, intent, roots);
    return false;
  }

  function opening({ name, rule, handler }: Required<CallRow>, path: number): CallRow {
    const fromHere: Code = [
      ...ifHas(path + 1, O_PATH, ALLOW),
      ...ifIs(path + 1, O_WRONLY | O_RDWR, refuse(EACCES), O_WRONLY | O_RDWR),
      ...ASK,
    ];
    const noted: Handler = (caller, context) => {
      const flags = caller.int(path + 1);
      const isServed = servesWrites && flags & WRITING_FLAGS;
      return isServed || note(caller, context, path, intentOf(flags))
        ? handler(caller, context)
        : CONTINUE;
    };
    return {
      name,
      rule: path === 0 ? fromHere : [...ifIs(0, AT_FDCWD, fromHere), ...rule],
      handler: noted,
    };
  }

  function other(row: Required<CallRow>, intents: Readonly<Record<number, Intent>>): CallRow {
    const { name, rule, handler } = row;
    const paths = Object.entries(intents).map(([place, one]) => [Number(place), one] as const);
    const isAt = /^(?!creat).*at2?$/.test(name);
    const asks = paths.flatMap(([place]) => (isAt ? ifIs(place - 1, AT_FDCWD, ASK) : ASK));
    const noted: Handler = (caller, context) => {
      let isShared = true;
      for (const [place, intent] of paths) {
        const isFromHere = !isAt || caller.int(place - 1) === AT_FDCWD;
        if (!isFromHere || !note(caller, context, place, intent)) isShared = false;
      }
      return isShared ? handler(caller, context) : CONTINUE;
    };
    return { name, rule: isAt ? [...asks, ...rule] : ASK, handler: noted };
  }

  return rows.map(({ handler, ...row }) => {
    if (!handler) return row;
    const whole = { ...row, handler };
    if (row.name === "open") return opening(whole, 0);
    if (row.name === "openat") return opening(whole, 1);
    if (row.name === "execve") return other(whole, { 0: RUN });
    const intents = servesWrites ? undefined : WRITES[row.name];
    return intents ? other(whole, intents) : whole;
  });
}
