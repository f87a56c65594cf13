// Keeps signals among a sandbox's processes, with the answers that Landlock's own scope gives.
// Ids are in registers, which a child cannot change while it waits.
import { setTimeout as pause } from "node:timers/promises";
import { EINVAL, EPERM, ESRCH, SIGKILL, SIGSTOP } from "../kernel/constants.js";
import { fail } from "../kernel/syscall-unchecked.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context, Handler, Handlers } from "../serve/context.js";

const [OWN_GROUP, EVERYONE] = [0, -1];
const LAST_SIGNAL = 64;
/** How often to look for processes that were started while the others were signalled. */
const MAX_ROUNDS = 8;

function toOne(caller: Caller, context: Context, pid: number): Answer {
  if (pid === caller.tid || context.isMember(pid)) return CONTINUE;
  // The kernel is not asked even about an id that is free, since it may be given out meanwhile.
  return context.members.groupOf(pid) === undefined ? -ESRCH : -EPERM;
}

/** For a call whose first argument is one process or thread. The kernel matches a second with it. */
const toFirst =
  (ifNotPositive: number): Handler =>
  (caller, context) =>
    caller.int(0) > 0 ? toOne(caller, context, caller.int(0)) : -ifNotPositive;

/**
 * A signal wakes a waiting caller, which then sleeps again. Older kernels lose an answer that comes
 * in between, and the call would fail or send its signal twice.
 */
async function untilAsleep(caller: Caller, { signal }: Context): Promise<void> {
  while (caller.isWaiting && caller.status("State") === "R") await pause(1, undefined, { signal });
}

/** The owner signals each member itself. The caller, if it is one, has its signal before its answer. */
function toEach(caller: Caller, context: Context, find: () => number[]): Promise<Answer> {
  const signal = caller.int(1);
  if (signal < 0 || signal > LAST_SIGNAL) fail(EINVAL);
  caller.confirm();
  return context.later(async () => {
    const reached = new Set<number>();
    // What starts after a signal that can be caught may be a handler's work, and is not meant.
    const rounds = signal === SIGKILL || signal === SIGSTOP ? MAX_ROUNDS : 1;
    for (let round = 0, before = -1; round < rounds && reached.size > before; round++) {
      before = reached.size;
      for (const pid of find().filter((one) => !reached.has(one) && context.isMember(one))) {
        reached.add(pid);
        context.members.signal(pid, signal);
      }
    }
    await untilAsleep(caller, context);
    return 0;
  });
}

const kill: Handler = (caller, context) => {
  const [target, { members }] = [caller.int(0), context];
  if (target > 0) return toOne(caller, context, target);
  if (target === EVERYONE) {
    const own = Number(caller.status("Tgid"));
    return toEach(caller, context, () => members.list().filter((pid) => pid !== own));
  }
  const group = target === OWN_GROUP ? (members.groupOf(caller.tid) ?? fail(ESRCH)) : -target;
  const find = (): number[] => members.list().filter((pid) => members.groupOf(pid) === group);
  // Never left to the kernel: a second thread could move the caller into another group.
  if (target === OWN_GROUP) return toEach(caller, context, find);
  const found = find();
  const inside = found.filter((pid) => context.isMember(pid));
  if (inside.length === 0) return found.length === 0 ? -ESRCH : -EPERM;
  // No member can bring an outsider into a group that a member leads.
  if (inside.length === found.length && inside.includes(group)) return CONTINUE;
  return toEach(caller, context, find);
};

export const SIGNAL_HANDLERS = {
  kill,
  tkill: toFirst(EINVAL),
  tgkill: toFirst(EINVAL),
  rt_sigqueueinfo: toFirst(ESRCH),
  rt_tgsigqueueinfo: toFirst(EINVAL),
} satisfies Partial<Handlers>;
