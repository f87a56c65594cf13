import { lstatSync } from "node:fs";
import type { Access } from "@capward/core";
import { child, moving, native, READ, WRITE } from "@capward/std/internal";
import { AT_FDCWD, EACCES, EBUSY, EEXIST, EINVAL } from "../kernel/constants.js";
import { call, fail } from "../kernel/syscall-unchecked.js";
import type { Answer, Caller } from "../serve/caller.js";
import type { Context, Handlers } from "../serve/context.js";
import { inParent } from "./act-unchecked.js";
import { dotsOf } from "./entries.js";
import { accessesAt, authorize, isInProc, isPrivate, missing, placeOf } from "./judge.js";
import { kindOf, Pacer, tryListing, type Kind } from "./listing.js";
import { asCaller } from "./powers.js";
import { resolve, type Found } from "./resolve.js";

const [RENAME_NOREPLACE, RENAME_EXCHANGE] = [1, 2];

/** An exchange is two of these. */
interface Move {
  readonly from: Found;
  readonly to: Found;
  readonly kind: Kind;
  readonly accesses: readonly Access[];
}

function allowsAll({ use }: Context, accesses: readonly Access[]): boolean {
  return accesses.every((access) => use.allows(access));
}

function accessesOf(context: Context, from: Found, to: Found, kind: Kind): Access[] {
  if (isInProc(from.real) || isInProc(to.real)) fail(EACCES);
  if (!isPrivate(context, from.real) && !isPrivate(context, to.real)) {
    const allows = (accesses: readonly Access[]): boolean => allowsAll(context, accesses);
    return moving({ use: context.use, allows }, placeOf(from), placeOf(to), kind);
  }
  // The child can read all that is private.
  return [
    ...accessesAt(context, from, WRITE, kind === "link" ? "file" : kind),
    ...accessesAt(context, from, READ),
    ...accessesAt(context, to, WRITE, kind),
  ];
}

function moveOf(context: Context, from: Found, to: Found): Move {
  const kind = kindOf(lstatSync(native(from.real)));
  return { from, to, kind, accesses: accessesOf(context, from, to, kind) };
}

/** Everything in a directory moves with it, and may match an exception under either name. */
async function judgeContents(
  context: Context,
  from: Found,
  to: Found,
  pacer: Pacer,
): Promise<void> {
  const below = (found: Found, name: string): Found => ({
    ...found,
    real: child(found.real, name),
  });
  for (const { name, kind } of tryListing(from.real) ?? fail(EACCES)) {
    const accesses = accessesOf(context, below(from, name), below(to, name), kind);
    if (!allowsAll(context, accesses)) authorize(context, accesses);
    if (kind === "tree") await judgeContents(context, below(from, name), below(to, name), pacer);
    if (pacer.isDue) await pacer.yieldIfDue();
    context.signal.throwIfAborted();
  }
}

/** It is passed on, since kernels differ in when they refuse it. No link is followed for it. */
const slashOf = (written: string): string => (written.endsWith("/") ? "/" : "");

function rename(
  caller: Caller,
  context: Context,
  source: [number, string],
  target: [number, string],
  flags: number,
): Answer | Promise<Answer> {
  if (![0, RENAME_NOREPLACE, RENAME_EXCHANGE].includes(flags)) fail(EINVAL);
  const exchanges = flags === RENAME_EXCHANGE;
  const from = resolve(caller, context, ...source, false);
  const to = resolve(caller, context, ...target, false);
  // In the kernel's order, since programs tell these errors apart.
  if (dotsOf(source[1])) fail(EBUSY);
  if (dotsOf(target[1])) fail(flags === RENAME_NOREPLACE ? EEXIST : EBUSY);
  if (!from.exists) missing(context, from, WRITE);
  if (to.exists && flags === RENAME_NOREPLACE) fail(EEXIST);
  if (!to.exists && exchanges) missing(context, to, WRITE);

  const moves = [moveOf(context, from, to), ...(exchanges ? [moveOf(context, to, from)] : [])];
  const accesses = moves.flatMap((move) => move.accesses);
  const finish = (): Answer => {
    authorize(context, accesses);
    return asCaller(caller, () =>
      inParent(from, (oldParent, oldName) =>
        inParent(to, (newParent, newName) =>
          call(
            "renameat2",
            oldParent,
            oldName + slashOf(source[1]),
            newParent,
            newName + slashOf(target[1]),
            flags,
          ),
        ),
      ),
    );
  };
  const trees = moves.filter(({ kind }) => kind === "tree");
  if (trees.length === 0 || accesses.length === 0 || !allowsAll(context, accesses)) return finish();
  return context.alone(async () => {
    for (const tree of trees) await judgeContents(context, tree.from, tree.to, new Pacer());
    return finish();
  });
}

export const RENAME_HANDLERS = {
  rename: (c, context) => rename(c, context, [AT_FDCWD, c.text(0)], [AT_FDCWD, c.text(1)], 0),
  renameat: (c, context) => rename(c, context, [c.int(0), c.text(1)], [c.int(2), c.text(3)], 0),
  renameat2: (c, context) =>
    rename(c, context, [c.int(0), c.text(1)], [c.int(2), c.text(3)], c.int(4)),
} satisfies Partial<Handlers>;
