import { lstatSync } from "node:fs";
import type { Access } from "@capward/core";
import { child, moving, native, READ, WRITE } from "@capward/std/internal";
import { AT_FDCWD, EACCES, EEXIST, EINVAL, ENOTDIR } from "../kernel/constants.js";
import { call, fail } from "../kernel/syscall-unchecked.js";
import type { Answer, Caller } from "../serve/caller.js";
import type { Context, Handlers } from "../serve/context.js";
import { inParent } from "./act-unchecked.js";
import { oldEntry } from "./entries.js";
import { accessesAt, authorize, isInProc, isPrivate, placeOf } from "./judge.js";
import { kindOf, Pacer, tryListing, type Kind } from "./listing.js";
import { asCaller } from "./powers.js";
import { resolve, type Found } from "./resolve.js";

const RENAME_NOREPLACE = 1;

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

function rename(
  caller: Caller,
  context: Context,
  source: [number, string],
  target: [number, string],
  flags: number,
): Answer | Promise<Answer> {
  // As on a file system that cannot exchange two names.
  if (flags & ~RENAME_NOREPLACE || /(^|\/)\.\.?\/*$/.test(target[1])) fail(EINVAL);
  const from = oldEntry(caller, context, ...source);
  const to = resolve(caller, context, ...target, false);
  if (to.exists && flags & RENAME_NOREPLACE) fail(EEXIST);
  const kind = kindOf(lstatSync(native(from.real)));
  if (kind !== "tree" && target[1].endsWith("/")) fail(ENOTDIR);
  const accesses = accessesOf(context, from, to, kind);
  const finish = (): Answer => {
    authorize(context, accesses);
    return asCaller(caller, () =>
      inParent(from, (oldParent, oldName) =>
        inParent(to, (newParent, newName) =>
          call("renameat2", oldParent, oldName, newParent, newName, flags),
        ),
      ),
    );
  };
  if (kind !== "tree" || accesses.length === 0 || !allowsAll(context, accesses)) return finish();
  return context.alone(() => judgeContents(context, from, to, new Pacer()).then(finish));
}

export const RENAME_HANDLERS = {
  rename: (c, context) => rename(c, context, [AT_FDCWD, c.text(0)], [AT_FDCWD, c.text(1)], 0),
  renameat: (c, context) => rename(c, context, [c.int(0), c.text(1)], [c.int(2), c.text(3)], 0),
  renameat2: (c, context) =>
    rename(c, context, [c.int(0), c.text(1)], [c.int(2), c.text(3)], c.int(4)),
} satisfies Partial<Handlers>;
