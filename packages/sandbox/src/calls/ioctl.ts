import { openPeer } from "../files/terminals.js";
import { ALLOW, ASK, ifIs, refuse, type Code } from "../kernel/bpf.js";
import {
  BTRFS_IOCTL_MAGIC,
  EPERM,
  FICLONE,
  FICLONERANGE,
  FIOASYNC,
  FIOSETOWN,
  FS_IOC_SET_ENCRYPTION_POLICY,
  SIOCSPGRP,
  TIOCGPTPEER,
  TIOCLINUX,
  TIOCSETD,
  TIOCSTI,
} from "../kernel/constants.js";
import type { KernelFeatures } from "../kernel/features.js";
import { served, type CallRow } from "./row.js";

// The fields of a request's number.
const GROUP_SHIFT = 8;
const GROUP = 0xff << GROUP_SHIFT;
const WRITES = 0x40000000;

const refused = (request: number, mask?: number): Code => ifIs(1, request, refuse(EPERM), mask);

/** With these the kernel signals a process of the caller's choice, or a terminal's foreground. */
const SIGNALLING = [FIOASYNC, FIOSETOWN, SIOCSPGRP];

export const ioctlRows = ({ scopesSignals }: KernelFeatures): CallRow[] =>
  served(
    [
      ...(scopesSignals ? [] : SIGNALLING.flatMap((request) => refused(request))),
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
