import { openPeer } from "../files/terminals.js";
import { ALLOW, ASK, ifIs, refuse, type Code } from "../kernel/bpf.js";
import {
  BTRFS_IOCTL_MAGIC,
  EPERM,
  FICLONE,
  FICLONERANGE,
  FS_IOC_SET_ENCRYPTION_POLICY,
  TIOCGPTPEER,
  TIOCLINUX,
  TIOCSETD,
  TIOCSTI,
} from "../kernel/constants.js";
import { served, type CallRow } from "./row.js";

// The fields of a request's number.
const GROUP_SHIFT = 8;
const GROUP = 0xff << GROUP_SHIFT;
const WRITES = 0x40000000;

const refused = (request: number, mask?: number): Code => ifIs(1, request, refuse(EPERM), mask);

export const IOCTL_ROWS: readonly CallRow[] = served(
  [
    ...ifIs(1, TIOCGPTPEER, ASK),
    ...[TIOCSTI, TIOCLINUX, TIOCSETD].flatMap((request) => refused(request)),
    // This one writes, though its number says that it reads.
    ...refused(FS_IOC_SET_ENCRYPTION_POLICY),
    // The groups with which file systems change flags, generations and encryption.
    ...["f", "v", "X"].flatMap((group) =>
      refused(WRITES | (group.charCodeAt(0) << GROUP_SHIFT), WRITES | GROUP),
    ),
    // Btrfs makes and removes subvolumes with its group, which it shares with cloning a file.
    ...ifIs(1, FICLONE, ALLOW),
    ...ifIs(1, FICLONERANGE, ALLOW),
    ...refused(BTRFS_IOCTL_MAGIC << GROUP_SHIFT, GROUP),
    ...ALLOW,
  ],
  { ioctl: openPeer },
  "ioctl",
);
