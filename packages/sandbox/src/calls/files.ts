import { ATTRIBUTE_HANDLERS } from "../files/attributes.js";
import { entryHandlers } from "../files/entries.js";
import { LISTING_HANDLERS } from "../files/hidden-listing.js";
import { openHandlers } from "../files/open.js";
import { RENAME_HANDLERS } from "../files/rename.js";
import { isSharedMemory } from "../files/resolve.js";
import { ALLOW, ASK, ifHas, ifIs, refuse, type Code } from "../kernel/bpf.js";
import {
  EACCES,
  ENOSYS,
  EOPNOTSUPP,
  O_CREAT,
  O_PATH,
  O_RDWR,
  O_TMPFILE,
  O_TRUNC,
  O_WRONLY,
} from "../kernel/constants.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { filtered, served, type CallRow } from "./row.js";

export type FileJudging = Pick<
  KernelPolicy,
  "servesReads" | "servesWrites" | "kernelReadsMore" | "hiding"
>;

export function fileRows({
  servesReads,
  servesWrites,
  kernelReadsMore,
  hiding,
}: FileJudging): CallRow[] {
  // Even when the kernel judges alone, the calls that make shared memory are sent to a private place.
  const asked = servesWrites ? O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_TMPFILE : O_RDWR;
  const isServed = servesWrites ? (): boolean => true : isSharedMemory;
  const open = (flags: number): Code => [
    ...ifHas(flags, O_PATH, ALLOW),
    // With both bits a file is opened for `ioctl` alone, for which Landlock asks no right.
    ...ifIs(flags, O_WRONLY | O_RDWR, refuse(EACCES), O_WRONLY | O_RDWR),
    ...(servesReads ? ASK : [...ifHas(flags, asked, ASK), ...ALLOW]),
  ];
  const [reading, writing] = [servesReads ? ASK : ALLOW, servesWrites ? ASK : ALLOW];
  const [opens, entries] = [openHandlers({ isServed, kernelReadsMore }), entryHandlers(isServed)];
  return [
    served(open(1), opens, "open"),
    served(open(2), opens, "openat"),
    served(hiding ? ASK : ALLOW, LISTING_HANDLERS, "getdents64"),
    // Its flags are in memory, which a filter cannot see.
    filtered(refuse(ENOSYS), "openat2"),
    served(reading, opens, "execve", "execveat"),
    served(ASK, entries, "link", "linkat", "unlink", "unlinkat"),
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
  // Programs know this answer from file systems that have no extended attributes.
  filtered(refuse(EOPNOTSUPP), "setxattr", "lsetxattr", "fsetxattr"),
  filtered(refuse(EOPNOTSUPP), "getxattr", "lgetxattr", "fgetxattr"),
  filtered(refuse(EOPNOTSUPP), "listxattr", "llistxattr", "flistxattr"),
  filtered(refuse(EOPNOTSUPP), "removexattr", "lremovexattr", "fremovexattr"),
].flat();
