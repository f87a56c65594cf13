// What each finding asks of a baseline, in terms that a move or an upgrade leaves alone.
import { posix } from "node:path";
import { apiOf, nameOfSubject } from "../../finding/subject.js";
import { roleOfPath } from "../../reach/names.js";
import type { Finding, PackageInfo, Report, Skipped } from "../../types.js";
import { owners } from "../owners.js";
import { SKIPPED } from "../permissions.js";
import type { Entry } from "./entry.js";

export interface Claim {
  readonly entry: Entry;
  readonly source: Finding | Skipped;
  /** What to show if it is new: the source, or one of the calls that were merged into it. */
  readonly shown: Finding | Skipped;
  readonly owner: PackageInfo | undefined;
}

/** Stands for the text at a place in the project, to recognise a use that has moved. */
export type Hasher = (place: Finding) => string | undefined;

/** The specifier, if the finding is an import that leads to nothing. */
export function missingImport(item: Finding | Skipped): string | undefined {
  const subject = "subject" in item ? item.subject : undefined;
  return subject?.kind === "unread-import" && subject.why === "not found"
    ? subject.specifier
    : undefined;
}

/** A dependency's files are named from its own folder, which moves with the package manager. */
export function whereIs(
  item: Finding | Skipped,
  owner: PackageInfo | undefined,
): { package?: string; file: string } {
  // The project's name is left out: without a manifest it is that of the checkout's folder.
  if (owner === undefined || owner.isProject) return { file: item.file };
  const isInside = `${item.file}/`.startsWith(`${owner.directory}/`);
  const file = isInside ? item.file.slice(owner.directory.length + 1) || "." : item.file;
  return { package: item.package, file };
}

export function claimsOf(report: Report, hash: Hasher = () => undefined): Claim[] {
  const ownerOf = owners(report);
  return [...report.findings, ...report.skipped].flatMap((source) => {
    const owner = ownerOf(source);
    const where = whereIs(source, owner);
    const claim = (entry: Entry, shown = source): Claim => ({ entry, source, shown, owner });
    const isOwn = where.package === undefined;
    const isDenied = "subject" in source && source.denied !== undefined;
    const reach = source.reach === (isOwn ? "test" : "unloaded") ? source.reach : undefined;
    // A dependency's idle tests and examples stay out of the baseline, so they are new once loaded.
    if (!isOwn && !isDenied && reach && roleOfPath(where.file) !== undefined) return [];
    if (!("subject" in source)) return claim({ ...where, permission: SKIPPED, reach });

    const { permission, command, denied, through } = source;
    const indirect = source.kind !== "direct";
    if (!isOwn && !isDenied) {
      const api = permission === "install-script" ? apiOf(source) : undefined;
      return claim({ package: source.package, api, permission, command, reach });
    }
    // Which API an indirect finding ends in is the other code's business, and changes with it.
    const api = indirect ? undefined : isDenied ? apiOf(source) : portable(source);
    const ability = { api, through, permission, command, denied, reach };
    if (!isDenied) {
      // The use that it leads to is in the project as well, and is counted there.
      if (indirect && through === undefined) return [];
      // Splitting a file repeats its imports, but a module loads once.
      if (source.calls?.length === 0 || source.subject.kind === "unread-import")
        return claim(ability);
    }
    const uses = source.calls?.length ? source.calls.map((at) => ({ ...source, ...at })) : [source];
    return uses.map((use) =>
      claim(
        { ...where, function: use.function, ...ability, hash: isOwn ? hash(use) : undefined },
        use,
      ),
    );
  });
}

/** The API's name, without the part of it that names a file of the project. */
function portable({ subject, file }: Finding): string {
  if (file.endsWith(".node")) return "*.node";
  if (subject.kind !== "unread-import" || !subject.specifier.startsWith("."))
    return nameOfSubject(subject);
  // A skipped file has an entry of its own.
  const specifier = subject.why === "skipped" ? "*" : posix.basename(subject.specifier);
  return nameOfSubject({ ...subject, specifier });
}
