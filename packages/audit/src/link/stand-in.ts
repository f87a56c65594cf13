// What takes the place of a dependency's file that is on the way and is not read.
import type { Note, Summary, UnitKind, UnitSummary } from "../analysis/summary.js";
import type { Subject, Unread } from "../finding/subject.js";
import type { SourceFile } from "../project/types.js";

/** A larger file of a dependency is a compiler or a bundler, and takes seconds by itself. */
export const MAX_FOLLOWED_BYTES: number = 2 * 2 ** 20;

export type StandInReason = Unread | "native addon";

const VERDICTS: Record<StandInReason, Pick<Note, "permission" | "risk">> = {
  "native addon": { permission: "native", risk: "critical" },
  skipped: { permission: "unresolved", risk: "high" },
  "too large to follow": { permission: "unresolved", risk: "medium" },
  "behind a config": { permission: "unresolved", risk: "medium" },
};

/** Loading the file, and using anything that it exports, is a use of the file itself. */
export function standIn({ file, owner }: SourceFile, why: StandInReason): Summary {
  const name = owner.name + file.slice(owner.directory.length);
  const subject: Subject =
    why === "native addon"
      ? { kind: "reached-addon", file: name }
      : { kind: "unread-file", file: name, why };
  const unit = (kind: UnitKind): UnitSummary => ({
    kind,
    notes: [{ subject, ...VERDICTS[why], line: 0, column: 0 }],
    uses: [],
    edges: [],
    members: [],
    bases: [],
    returns: [],
    escapes: false,
  });
  return {
    units: [unit("function"), unit("opaqueObject")],
    outside: [],
    imports: [],
    exports: [1],
    hasDeny: false,
  };
}
