// What a kernel offers is found by trying, since distributions add features to older versions.
import {
  AF_INET,
  EINVAL,
  IP_LOCAL_PORT_RANGE,
  IPPROTO_IP,
  O_CLOEXEC,
  SECCOMP_FILTER_FLAG_NEW_LISTENER,
  SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV,
  SECCOMP_SET_MODE_FILTER,
  SOCK_STREAM,
} from "./constants.js";
import { landlockVersion, type LandlockFeatures } from "./landlock.js";
import { lowered } from "./lowering.js";
import { ARCHITECTURE, type Architecture } from "./numbers.js";
import { throwIfShortage } from "./shortage.js";
import { attempt, Errno, withDescriptor, words } from "./syscall-unchecked.js";

/** The version of Landlock that brought each. */
const SINCE = { truncation: 3, tcp: 4, scopes: 6 };
/** The first version that lets a file move between directories. It came with Linux 5.19. */
const NEEDED_LANDLOCK = 2;
const PID_FS_MAGIC = 0x50494446;
const STATFS_BYTES = 120;

/** The answers to the probes. */
export interface Probed {
  /** Below 1 if there is no Landlock. */
  readonly landlockVersion: number;
  /** Only a fatal signal interrupts a call that the owner has begun to serve. Linux 5.19. */
  readonly waitsKillably: boolean;
  /** A socket can have its own range of local ports. Linux 6.3. */
  readonly hasPortRange: boolean;
  /** The inode of a descriptor for a process tells that process from all others. Linux 6.9. */
  readonly hasPidfs: boolean;
}

/** What a kernel offers. It is plain data, so that a test can claim less than this one has. */
export interface KernelFeatures extends Probed, LandlockFeatures {
  readonly architecture: Architecture;
}

export function featuresOf(probed: Probed, architecture = ARCHITECTURE): KernelFeatures {
  return {
    ...probed,
    architecture,
    scopesSignals: probed.landlockVersion >= SINCE.scopes,
    judgesTcp: probed.landlockVersion >= SINCE.tcp,
    judgesTruncation: probed.landlockVersion >= SINCE.truncation,
  };
}

/** Flags are checked before the filter is read, and there is no filter here to install. */
function waitsKillably(): boolean {
  const flags = SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
  return attempt("seccomp", SECCOMP_SET_MODE_FILTER, flags, 0) !== -EINVAL;
}

/** Asks about a descriptor that was just made, or that could not be. */
function holds(made: number, question: (fd: number) => boolean): boolean {
  if (made < 0) throwIfShortage(new Errno(-made));
  return made >= 0 && withDescriptor(made, question);
}

function hasPortRange(): boolean {
  return holds(
    attempt("socket", AF_INET, SOCK_STREAM | O_CLOEXEC, 0),
    (fd) => attempt("getsockopt", fd, IPPROTO_IP, IP_LOCAL_PORT_RANGE, words(0), words(4)) === 0,
  );
}

function hasPidfs(): boolean {
  const about = Buffer.alloc(STATFS_BYTES);
  return holds(
    attempt("pidfd_open", process.pid, 0),
    (fd) => attempt("fstatfs", fd, about) === 0 && about.readUInt32LE(0) === PID_FS_MAGIC,
  );
}

let probed: Probed | undefined;

/** It throws if a shortage keeps it from telling. */
export function probeFeatures(): KernelFeatures {
  probed ??= {
    landlockVersion: landlockVersion(),
    waitsKillably: waitsKillably(),
    hasPortRange: hasPortRange(),
    hasPidfs: hasPidfs(),
  };
  return featuresOf(lowered(probed));
}

/** Why no child can be confined with these, if that is so. */
export function missingFeature(features: KernelFeatures): string | undefined {
  const version = features.landlockVersion;
  if (version < NEEDED_LANDLOCK) {
    const has = version > 0 ? `has version ${version}` : "has none, or it is turned off";
    return `Landlock ${NEEDED_LANDLOCK} (Linux 5.19) is needed, and this kernel ${has}`;
  }
  if (!features.waitsKillably)
    return "seccomp's WAIT_KILLABLE_RECV (Linux 5.19) is needed, and this kernel lacks it";
  return undefined;
}

/** One sentence for each way in which the owner's stand-in is weaker than the kernel's own guard. */
export function weaknessesOf(features: KernelFeatures): string[] {
  const weaknesses: string[] = [];
  if (!features.scopesSignals)
    weaknesses.push(
      "A signal is checked just before it is sent, so it could reach an outside process that takes over its target's id, or joins its target's group, in between.",
      "Signals wait for the owner: kill can fail with EINTR, and a signal to a group may name the owner as its sender and miss a process that is just starting.",
      "A child cannot ask for signals about a descriptor (O_ASYNC, F_SETOWN) or use pidfd_send_signal, even within its sandbox.",
    );
  if (!features.judgesTruncation)
    weaknesses.push(
      "Opening a file with O_RDONLY and O_TRUNC together may be refused even where the child may write.",
    );
  if (!features.scopesSignals)
    weaknesses.push(
      "A child that is handed a Unix datagram socket, which it cannot make itself, can send from it to abstract sockets outside.",
    );
  if (!features.hasPidfs)
    weaknesses.push(
      "A sandbox's own Unix sockets are known by process id, so a child that may move an outside server's socket could reach it, if the process that began to listen there has exited and the child takes over its id.",
    );
  if (!features.hasPortRange)
    weaknesses.push(
      "By giving up a connection, a child can occupy a port that the kernel picks, where nobody can reach it.",
    );
  return weaknesses;
}
