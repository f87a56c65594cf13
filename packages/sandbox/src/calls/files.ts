import { ACCESS_HANDLERS, W_OK } from "../files/access.js";
import { ATTRIBUTE_HANDLERS } from "../files/attributes.js";
import { entryHandlers } from "../files/entries.js";
import { LISTING_HANDLERS } from "../files/hidden-listing.js";
import { openHandlers } from "../files/open.js";
import { quickOpens } from "../files/quick-open.js";
import { RENAME_HANDLERS } from "../files/rename.js";
import { isSharedMemory } from "../files/resolve.js";
import { ALLOW, ASK, ifHas, ifIs, refuse, type Code } from "../kernel/bpf.js";
import {
  AT_FDCWD,
  EACCES,
  ENOSYS,
  EOPNOTSUPP,
  O_NOFOLLOW,
  O_PATH,
  O_RDWR,
  O_WRONLY,
} from "../kernel/constants.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { WRITING_FLAGS } from "./noted.js";
import { filtered, served, type CallRow } from "./row.js";

export type FileJudging = Pick<
  KernelPolicy,
  "servesReads" | "servesWrites" | "kernelReadsMore" | "hiding" | "isPlain" | "trees"
>;

export function fileRows({
  servesReads,
  servesWrites,
  kernelReadsMore,
  hiding,
  isPlain,
  trees,
}: FileJudging): CallRow[] {
  // Even when the kernel judges alone, the C library's calls on shared memory are sent to a private
  // place. They start at no descriptor, unlike a walk of a tree, and follow no link. Terminals are
  // opened in the same way, to read and write.
  const ifFromHere = (code: Code): Code => [...ifIs(0, AT_FDCWD, code), ...ALLOW];
  const shared = (flags: number): Code => [...ifHas(flags, O_RDWR | O_NOFOLLOW, ASK), ...ALLOW];
  const unlessWatched = (flags: number): Code => [
    ...(servesWrites ? ifHas(flags, WRITING_FLAGS, ASK) : []),
    ...(flags === 1 ? shared(flags) : ifFromHere(shared(flags))),
  ];
  const isServed = servesWrites ? (): boolean => true : isSharedMemory;
  const open = (flags: number): Code => [
    ...ifHas(flags, O_PATH, ALLOW),
    // With both bits a file is opened for `ioctl` alone, for which Landlock asks no right.
    ...ifIs(flags, O_WRONLY | O_RDWR, refuse(EACCES), O_WRONLY | O_RDWR),
    ...(servesReads ? ASK : unlessWatched(flags)),
  ];
  const [reading, writing] = [servesReads ? ASK : ALLOW, servesWrites ? ASK : ALLOW];
  const [opens, entries] = [openHandlers({ isServed, kernelReadsMore }), entryHandlers(isServed)];
  const quick = servesReads && isPlain ? quickOpens(opens, { trees, kernelReadsMore }) : opens;
  return [
    served(open(1), quick, "open"),
    served(open(2), quick, "openat"),
    served(hiding ? ASK : ALLOW, LISTING_HANDLERS, "getdents64"),
    // Its flags are in memory, which a filter cannot see.
    filtered(refuse(ENOSYS), "openat2"),
    served(reading, opens, "execve", "execveat"),
    served(ASK, entries, "link", "linkat", "unlink"),
    served(servesWrites ? ASK : ifFromHere(ASK), entries, "unlinkat"),
    served(writing, opens, "creat"),
    served(writing, ATTRIBUTE_HANDLERS, "truncate"),
    served(writing, entries, "mkdir", "mkdirat", "mknod", "mknodat", "rmdir"),
    served(writing, RENAME_HANDLERS, "rename", "renameat", "renameat2"),
    served(writing, entries, "symlink", "symlinkat"),
  ].flat();
}

export const ATTRIBUTE_ROWS: readonly CallRow[] = [
  served(ASK, ATTRIBUTE_HANDLERS, "chmod", "fchmod", "fchmodat", "fchmodat2"),
  served(ASK, ATTRIBUTE_HANDLERS, "chown", "lchown", "fchown", "fchownat"),
  served(ASK, ATTRIBUTE_HANDLERS, "utime", "utimes", "futimesat", "utimensat"),
  served([...ifHas(1, W_OK, ASK), ...ALLOW], ACCESS_HANDLERS, "access"),
  served([...ifHas(2, W_OK, ASK), ...ALLOW], ACCESS_HANDLERS, "faccessat", "faccessat2"),
  // Programs know this answer from file systems that have no extended attributes.
  filtered(refuse(EOPNOTSUPP), "setxattr", "lsetxattr", "fsetxattr"),
  filtered(refuse(EOPNOTSUPP), "getxattr", "lgetxattr", "fgetxattr"),
  filtered(refuse(EOPNOTSUPP), "listxattr", "llistxattr", "flistxattr"),
  filtered(refuse(EOPNOTSUPP), "removexattr", "lremovexattr", "fremovexattr"),
].flat();
