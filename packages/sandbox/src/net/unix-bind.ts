// A child may make a Unix socket wherever it may write, and where its capability names one.
import { fstatSync } from "node:fs";
import { WRITE } from "@capward/std/internal";
import { changeMode, inParent, isCutByOwner, masked } from "../files/act-unchecked.js";
import { accessesAt, authorize, isPrivate } from "../files/judge.js";
import { asCaller } from "../files/powers.js";
import { isSharedMemory, resolve, type Found } from "../files/resolve.js";
import { AT_FDCWD, EADDRINUSE, EINVAL, ENOENT, O_NOFOLLOW, O_PATH } from "../kernel/constants.js";
import { hold, readLink, tryOpen } from "../kernel/files-unchecked.js";
import { attempt, call, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { withMemory } from "./memory-unchecked.js";
import type { OwnSockets } from "./own-sockets.js";
import { Recent } from "./recent.js";
import { install, socketName } from "./sockets-unchecked.js";
import { mayWrite } from "./unix.js";
import { allowNamed, pathIn, refuseSocket } from "./unix-judge.js";
import { bindIn, identityOf, newUnixSocket, unixAddress } from "./unix-unchecked.js";

function removeIfSame(found: Found, identity: string): void {
  try {
    const held = tryOpen(found.real, O_PATH | O_NOFOLLOW);
    if (held >= 0 && withDescriptor(held, identityOf) === identity)
      inParent(found, (parent, name) => attempt("unlinkat", parent, name, 0));
  } catch {
    // The file stays, as that of any server which is killed.
  }
}

interface Judging {
  readonly servesWrites: boolean;
  /** Whether Landlock refuses to bind a TCP socket. If not, no `bind` may be continued. */
  readonly judgesTcp: boolean;
}

export class UnixBinder {
  readonly #own: OwnSockets;
  readonly #judging: Judging;
  /** What the child wrote for each socket that the owner has bound by another path. */
  readonly #addresses = new Recent<Buffer>();
  /** The files that the child cannot remove by itself, and that would stop its next run. */
  readonly #leftovers = new Map<string, () => void>();

  constructor(own: OwnSockets, judging: Judging, signal: AbortSignal) {
    this.#own = own;
    this.#judging = judging;
    signal.addEventListener("abort", () => this.#leftovers.forEach((remove) => remove()));
  }

  bind(caller: Caller, context: Context, given: Buffer): Answer {
    const written = pathIn(context, "net.listen", given);
    const socket = caller.nameOf(caller.int(0));
    if (this.#addresses.has(socket)) fail(EINVAL);
    const found = resolve(caller, context, AT_FDCWD, written, false);
    if (found.exists) fail(EADDRINUSE);
    if (written.endsWith("/")) fail(ENOENT);
    const isWritable = mayWrite(context, found);
    if (isWritable) authorize(context, accessesAt(context, found, WRITE), false);
    else if (!allowNamed(context, "net.listen", found.real))
      refuseSocket(context, "net.listen", found.real);

    const { servesWrites, judgesTcp } = this.#judging;
    const hasRule = isPrivate(context, found.real) || !servesWrites;
    if (judgesTcp && isWritable && hasRule && !isSharedMemory(written)) {
      // Landlock judges the new file again, and refuses a TCP socket that is swapped in.
      this.#own.binds(socket, found.real);
      return CONTINUE;
    }
    const identity = this.#bindFor(caller, found);
    if (!isWritable && identity)
      this.#leftovers.set(found.real, () => removeIfSame(found, identity));
    return 0;
  }

  /** Gives the identity of the new file, unless something else is there already. */
  #bindFor(caller: Caller, found: Found): string | undefined {
    const [flags, mode] = [caller.flagsOf(caller.int(0)), masked(caller, 0o777)];
    return withDescriptor(newUnixSocket(caller), (fd) => {
      // The file takes its mode from the socket.
      call("fchmod", fd, mode);
      asCaller(caller, () => inParent(found, (parent, name) => bindIn(fd, parent, name)));
      install(caller, fd, flags);
      this.#own.binds(socketName(fd), found.real);
      this.#addresses.set(socketName(fd), unixAddress(found.written));
      return withDescriptor(hold(found.real), (held) => {
        if (!fstatSync(held).isSocket()) return undefined;
        if (isCutByOwner(mode)) changeMode(held, mode);
        return identityOf(held);
      });
    });
  }

  /** `getsockname`. Servers pass its answer to their clients, and remove the file by it. */
  addressOf(caller: Caller): Answer {
    const socket = this.#addresses.size > 0 && readLink(`/proc/${caller.tid}/fd/${caller.int(0)}`);
    const address = typeof socket === "string" && this.#addresses.get(socket);
    if (!address) return CONTINUE;
    const length = caller.bytes(2, 4);
    const room = length.readInt32LE();
    if (room < 0) fail(EINVAL);
    length.writeInt32LE(address.length);
    withMemory(caller, ({ write }) => {
      write(caller.word(1), address.subarray(0, room));
      write(caller.word(2), length);
    });
    return 0;
  }
}
