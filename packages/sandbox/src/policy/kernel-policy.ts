// Divides a capability's files between the kernel and the owner. Landlock allows whole trees for
// good, so whatever is finer than that, or can change its mind, is served by the owner.
import { lstatSync } from "node:fs";
import type { Access, Cap, Use } from "@capward/core";
import { MEMBER, takeApart, type Control, type Part } from "@capward/core/unchecked";
import { areaOf, at, linuxRules, meetsTree, native, type Exclusions } from "@capward/std/internal";
import { hidingOf, type Hiding } from "./hiding.js";
import type { Notes } from "../serve/notes.js";

type FilePermission = "fs.read" | "fs.write";

/** What one member of the capability allows of one permission. */
export interface Tree {
  readonly permission: FilePermission;
  readonly root: string;
  /** The root is a directory, and what is below it belongs to the tree. */
  readonly isWhole: boolean;
  /** What is left out by those of its scopes that have an exclusion in the tree. */
  readonly exclusions: Exclusions;
  /** `kernel`: the kernel can judge alone. `both`: it would allow too much. `supervisor`: it gets no rule. */
  readonly judgedBy: "kernel" | "both" | "supervisor";
  /** Charges the member for handing the tree to the kernel. */
  readonly claim: Access;
}

export interface KernelPolicy {
  readonly trees: readonly Tree[];
  readonly servesReads: boolean;
  readonly servesWrites: boolean;
  /**
   * The kernel may read more than the capability allows, so that programs can start. No `open`
   * that reads may then be left to the kernel: the child can change its path after the check.
   */
  readonly kernelReadsMore: boolean;
  /** No restriction or custom scope hears of an access, so to ask about one has no effect. */
  readonly isPlain: boolean;
  readonly hiding: Hiding | undefined;
  /** Where to note the calls that are left to the kernel. */
  readonly notes?: Notes | undefined;
}

const contains = (root: string, path: string): boolean => linuxRules.contains(root, path);

/** Whether it can refuse one access of a running child and allow the next. */
function canVeto({ portable, isActive }: Control): boolean {
  return portable ? portable.kind === "log" && portable.announce !== undefined : isActive;
}

function kindAt(root: string): "directory" | "file" | undefined {
  try {
    return lstatSync(native(root)).isDirectory() ? "directory" : "file";
  } catch {
    return undefined;
  }
}

function holds({ permissions }: Part, permission: FilePermission): boolean {
  return permissions.some((held) => held === "*" || held === "fs" || held === permission);
}

function treeOf(use: Use, part: Part, place: number, permission: FilePermission): Tree[] {
  if (!holds(part, permission)) return [];
  if (part.controls.some(({ ending }) => ending)) return [];
  const areas = part.scopes.flatMap(({ recipe }) => areaOf(recipe) ?? []);
  const root = areas.reduce(
    (deepest, area) => (contains(deepest, area.root) ? area.root : deepest),
    "/",
  );
  if (!areas.every((area) => (area.alone ? area.root === root : contains(area.root, root))))
    return [];

  const [access] = at({ real: root, written: root, failure: undefined }, [permission]) as [Access];
  const claim = { ...access, [MEMBER]: place };
  const exclusions = areas.flatMap((area) =>
    meetsTree(area.exclusions, root) ? area.exclusions : [],
  );
  const kind = kindAt(root);
  const isWhole = kind === "directory" && !areas.some(({ alone }) => alone);
  // A file that is written may also be removed or replaced, which is a right on its directory.
  const hasRule = isWhole || (kind === "file" && permission === "fs.read");
  let judgedBy: Tree["judgedBy"] =
    exclusions.length > 0 || part.controls.some(canVeto) ? "both" : "kernel";
  if (judgedBy === "both" && permission === "fs.write") judgedBy = "supervisor";
  if (!hasRule || areas.length < part.scopes.length || !use.allows(claim)) judgedBy = "supervisor";
  return [{ permission, root, isWhole, exclusions, judgedBy, claim }];
}

export function kernelPolicyOf(cap: Cap, use: Use, isObserved: boolean): KernelPolicy {
  const parts = takeApart(cap);
  const [reads, writes] = (["fs.read", "fs.write"] as const).map((permission) =>
    parts.flatMap((part, place) => treeOf(use, part, place, permission)),
  ) as [Tree[], Tree[]];
  const isWatched =
    isObserved || parts.some(({ controls }) => controls.some(({ record }) => record));
  const needsSupervisor = ({ judgedBy }: Tree): boolean => judgedBy !== "kernel";

  const servesWrites = isWatched || reads.some(needsSupervisor) || writes.some(needsSupervisor);
  // A rule follows its directory. The owner judges moves by name, and could be made to put what
  // may only be written into a directory that the kernel still takes for readable.
  const isWriteOnly = ({ root }: Tree): boolean =>
    !reads.some((read) => read.judgedBy === "kernel" && contains(read.root, root));
  const kernelReadsMore =
    reads.some(({ judgedBy }) => judgedBy === "both") || (servesWrites && writes.some(isWriteOnly));
  const servesReads = isWatched || kernelReadsMore || reads.some(needsSupervisor);
  const isPlain = parts.every(
    (part) =>
      part.controls.length === 0 &&
      (!holds(part, "fs.read") || part.scopes.every(({ recipe }) => areaOf(recipe))),
  );
  const hiding = hidingOf(
    cap,
    use,
    reads.map(({ exclusions }) => exclusions),
  );
  return {
    trees: [...reads, ...writes],
    hiding,
    isPlain,
    servesReads,
    servesWrites,
    kernelReadsMore,
  };
}
