// What a child asked of the kernel, kept to explain a failure. A note decides nothing: the kernel
// judges the call afterwards, so a child that changes its path can only spoil its own hints.
import { child, type Needs } from "@capward/std/internal";
import { accessesAt, authorize, isSystemPath, missing } from "../files/judge.js";
import { resolve } from "../files/resolve.js";
import { AT_FDCWD } from "../kernel/constants.js";
import { readLink } from "../kernel/files-unchecked.js";
import { isAmong } from "../policy/system-paths.js";
import type { Caller } from "./caller.js";
import type { Context } from "./context.js";

/** Of each kind. A path has at most 8 KiB, with its directory. */
const KEPT = 2000;

/** What a call means to do at a path. */
export interface Intent {
  readonly needs: Needs;
  readonly follows: boolean;
  /** What becomes of the call if nothing is there: it makes the entry, fails, or is not worth telling. */
  readonly ifMissing: "makes" | "fails" | "passes";
  /** It fails on what exists, whatever is allowed. */
  readonly isExclusive?: boolean;
}

type Note = readonly [path: string, intent: Intent];

/** The last notes, and the same number before them. */
class Recent {
  #older = new Map<string, Note>();
  #newer = new Map<string, Note>();

  add(note: Note): void {
    const [path, { needs, ifMissing }] = note;
    if (this.#newer.size === KEPT) [this.#older, this.#newer] = [this.#newer, new Map()];
    this.#newer.set(`${needs.join()} ${ifMissing} ${path}`, note);
  }

  get all(): Note[] {
    return [...this.#older.values(), ...this.#newer.values()];
  }
}

function judge(caller: Caller, context: Context, [path, intent]: Note): void {
  const { needs, follows, ifMissing, isExclusive } = intent;
  const found = resolve(caller, context, AT_FDCWD, path, follows);
  if (found.exists ? isExclusive || isSystemPath(context, found, needs) : ifMissing === "passes")
    return;
  if (!found.exists && ifMissing === "fails") missing(context, found, needs);
  authorize(context, accessesAt(context, found, needs), found.exists);
}

export class Notes {
  /** Only a link can have these refused. They are many, and must not push out the others. */
  readonly #likelyAllowed = new Recent();
  readonly #others = new Recent();
  #last: readonly [Caller, Context] | undefined;

  /** `roots` are those of the trees in which the kernel allows all that the intent needs. */
  add(
    caller: Caller,
    context: Context,
    written: string,
    intent: Intent,
    roots: ReadonlySet<string>,
  ): void {
    let path = written;
    if (!written.startsWith("/")) {
      const cwd = readLink(`/proc/${caller.tid}/cwd`);
      if (typeof cwd === "number" || written === "") return;
      path = child(cwd, written);
    }
    const isInside =
      !path.includes("/../") &&
      (roots.has("/") ||
        isAmong(roots, path) ||
        path.startsWith(`${context.privateDirectory}/tmp/`) ||
        (!intent.needs.includes("fs.write" as never) &&
          isAmong(context.systemPaths.readable, path)));
    (isInside ? this.#likelyAllowed : this.#others).add([path, intent]);
    this.#last = [caller, context];
  }

  /** Tells the observer how each call would fare now. The private directory must still be there. */
  judge(): void {
    if (!this.#last) return;
    for (const note of [...this.#likelyAllowed.all, ...this.#others.all])
      try {
        judge(...this.#last, note);
      } catch {
        // The observer has heard of it, if it was a refusal.
      }
  }
}
