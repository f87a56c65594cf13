import { fstatSync } from "node:fs";
import {
  LANDLOCK_CREATE_RULESET_VERSION,
  LANDLOCK_RULE_PATH_BENEATH,
  O_NOFOLLOW,
  O_PATH,
} from "./constants.js";
import { tryOpen } from "./files-unchecked.js";
import { throwIfShortage } from "./shortage.js";
import { attempt, call, Errno, withDescriptor, words } from "./syscall-unchecked.js";

const EXECUTE = 1 << 0;
const WRITE_FILE = 1 << 1;
const READ_FILE = 1 << 2;
const READ_DIR = 1 << 3;
const MAKE_DEVICES = (1 << 6) | (1 << 11);
const TRUNCATE = 1 << 14;
/** Every right up to truncating. The next, `ioctl` on devices, goes with being able to open one. */
const HANDLED = (1 << 15) - 1;
const ON_FILES = EXECUTE | WRITE_FILE | READ_FILE | TRUNCATE;
const TCP_BIND_AND_CONNECT = 3;
const ABSTRACT_SOCKETS_AND_SIGNALS = 3;

export const READING = EXECUTE | READ_FILE | READ_DIR;
export const WRITING = HANDLED & ~READING & ~MAKE_DEVICES;

/** What later versions of Landlock added. */
export interface LandlockFeatures {
  /** It keeps signals, and connections to abstract sockets, inside a sandbox. Linux 6.12. */
  readonly scopesSignals: boolean;
  /** It judges `bind` and `connect` on TCP sockets. Linux 6.7. */
  readonly judgesTcp: boolean;
  /** It judges truncation. Linux 6.2. */
  readonly judgesTruncation: boolean;
}

export function landlockVersion(): number {
  return attempt("landlock_create_ruleset", 0, 0, LANDLOCK_CREATE_RULESET_VERSION);
}

/** Those of the rights that this Landlock knows. It rejects a rule that names another. */
export function knownRights(rights: number, { judgesTruncation }: LandlockFeatures): number {
  return judgesTruncation ? rights : rights & ~TRUNCATE;
}

/** A ruleset that allows no file and, where Landlock can, no TCP port and no signal to an outsider. */
export function newRuleset(features: LandlockFeatures): number {
  const handled = words(
    knownRights(HANDLED, features),
    features.judgesTcp ? TCP_BIND_AND_CONNECT : 0,
    features.scopesSignals ? ABSTRACT_SOCKETS_AND_SIGNALS : 0,
  );
  return call("landlock_create_ruleset", handled, handled.length, 0);
}

/** Allows a file, or a directory and all below it. What has gone or become a link gets nothing. */
export function allow(ruleset: number, real: string, rights: number): void {
  const held = tryOpen(real, O_PATH | O_NOFOLLOW);
  if (held < 0) return throwIfShortage(new Errno(-held));
  withDescriptor(held, (fd) => {
    const allowed = fstatSync(fd).isDirectory() ? rights : rights & ON_FILES;
    const rule = words(allowed, fd);
    const result = attempt("landlock_add_rule", ruleset, LANDLOCK_RULE_PATH_BENEATH, rule, 0);
    if (result < 0) throwIfShortage(new Errno(-result));
  });
}
