import { setMaxListeners } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import type { Control } from "@capward/core/unchecked";
import { checkSpare } from "@capward/std/internal";
import type { CallTable } from "../calls/row.js";
import { call } from "../kernel/syscall-unchecked.js";
import type { Context } from "../serve/context.js";
import { Dispatcher } from "../serve/dispatcher.js";
import { onEventLoop } from "../serve/event-loop.js";
import { Listener } from "../serve/listener.js";
import { ProcessTable, tagOf } from "./process-table-unchecked.js";
import { removePrivateDirectory, sweep } from "./sweep.js";

const PRIVATE_PARTS = ["home", "tmp", "shm"];
/** A killed process can take any time to go, as when a disk does not answer. */
const LONGEST_PAUSE_MS = 256;

/** This thread's sandboxes, and the table that is open while there is one. */
const all = new Set<Confinement>();
let table: ProcessTable | undefined;

/**
 * A socket's path has at most 107 bytes, and Python adds 32 to `TMPDIR`. Where our own part would
 * use up that room, the directory goes to /tmp if it can.
 */
export function makePrivateDirectory(): string {
  const LONGEST_TMPDIR = 75;
  const start = `${realpathSync.native(tmpdir())}/capward-`;
  try {
    if (Buffer.byteLength(`${start}XXXXXX/tmp`) > LONGEST_TMPDIR)
      return mkdtempSync(`${realpathSync.native("/tmp")}/capward-`);
  } catch {
    // A long path serves most programs.
  }
  return mkdtempSync(start);
}

/** Takes no descriptor, unlike a removal that has to list. Tells whether the directory has gone. */
function removeIfUnused(directory: string): boolean {
  const remove = (path: string): boolean => {
    try {
      rmdirSync(path);
      return true;
    } catch {
      return false;
    }
  };
  for (const name of PRIVATE_PARTS) remove(`${directory}/${name}`);
  return remove(directory);
}

/** What exists for one sandbox besides its first process: its tag, directory and listener. */
export class Confinement {
  readonly processTag: number;
  readonly privateDirectory: string;
  readonly #boundTo: readonly Control[];
  readonly #processes: ProcessTable;
  readonly #over = new AbortController();
  #listener: Listener | undefined;
  #isSwept = false;

  /** Throws, and leaves nothing, unless it gets all that it needs with `room` descriptors to spare. */
  constructor(boundTo: readonly Control[], room: number) {
    // To load Node's `crypto` would add milliseconds to the start of `capward run`.
    const random = Buffer.alloc(8);
    call("getrandom", random, random.length, 0);
    this.processTag =
      2 ** 52 + (random.readUInt32LE(4) % 2 ** 20) * 2 ** 32 + random.readUInt32LE(0);
    this.#boundTo = boundTo;
    setMaxListeners(0, this.#over.signal);
    this.#processes = table ??= new ProcessTable();
    all.add(this);
    let directory: string | undefined;
    try {
      checkSpare(room);
      directory = makePrivateDirectory();
      for (const name of PRIVATE_PARTS) mkdirSync(`${directory}/${name}`, 0o700);
    } catch (error) {
      if (directory !== undefined) removeIfUnused(directory);
      this.#leave();
      throw error;
    }
    this.privateDirectory = directory;
  }

  /** Aborts when the sandbox ends. */
  get signal(): AbortSignal {
    return this.#over.signal;
  }

  readonly #isMember = (pid: number): boolean => tagOf(pid) === this.processTag;

  serve(
    fd: number,
    calls: CallTable,
    given: Pick<Context, "cap" | "use" | "systemPaths" | "hiding" | "observe" | "home">,
  ): void {
    const { privateDirectory, signal } = this;
    const members = this.#processes.membersOf(this.processTag);
    const context = { ...given, privateDirectory, signal, members, isMember: this.#isMember };
    const dispatcher = new Dispatcher(calls, context);
    this.#listener = new Listener(fd);
    // Only `capward run` observes, and its process has no other work.
    dispatcher.attach(onEventLoop(this.#listener, dispatcher, given.observe !== undefined));
  }

  /** Serves no more, and kills every process of the sandbox before it returns. */
  end(): void {
    this.#over.abort();
    if (this.#isSwept || !this.#listener?.hasProcesses) return;
    // One revocation can end many sandboxes, and one search serves them all.
    const due = [...all].filter((other) => other === this || other.#isDue);
    try {
      sweep(this.#processes, new Set(due.map(({ processTag }) => processTag)));
      for (const other of due) other.#isSwept = true;
    } catch {
      // `dismantle` tries again.
    }
  }

  get #isDue(): boolean {
    if (this.#isSwept || !this.#listener) return false;
    return this.#boundTo.some(({ ending, keepOpen }) => ending && !keepOpen);
  }

  /**
   * Ends the sandbox, waits until its processes have gone, and removes what it had. `askForHelp` is
   * called if the sweeps keep failing. Tells whether the directory could be removed.
   */
  async dismantle(askForHelp: () => void): Promise<boolean> {
    this.end();
    for (let ms = 1; this.#listener?.hasProcesses; ms = Math.min(ms * 2, LONGEST_PAUSE_MS)) {
      if (ms === LONGEST_PAUSE_MS) {
        // Before Linux 6.11 the listener counts zombies, which a container's first process may never collect.
        if (this.#isSwept && this.#processes.areAllZombies(this.processTag)) break;
        if (!this.#isSwept) askForHelp();
        this.#isSwept = false;
      }
      this.end();
      await pause(ms);
    }
    this.#listener?.close();
    this.#listener = undefined;
    return this.discard() || removePrivateDirectory(this.privateDirectory);
  }

  /** All that there is to do if no program has run. Tells whether the directory has gone. */
  discard(): boolean {
    this.#over.abort();
    this.#leave();
    return removeIfUnused(this.privateDirectory);
  }

  #leave(): void {
    if (!all.delete(this) || all.size > 0) return;
    table = undefined;
    this.#processes.close();
  }
}
