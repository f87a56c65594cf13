import { ALLOW, ASK, ifHas, ifIs, ifNull, refuse, type Code } from "../kernel/bpf.js";
import {
  CLONE_NEWCGROUP,
  CLONE_NEWIPC,
  CLONE_NEWNET,
  CLONE_NEWNS,
  CLONE_NEWPID,
  CLONE_NEWTIME,
  CLONE_NEWUSER,
  CLONE_NEWUTS,
  CLONE_PARENT,
  ENOSYS,
  EPERM,
  IOPRIO_WHO_PROCESS,
  PRIO_PROCESS,
  RLIMIT_LOCKS,
} from "../kernel/constants.js";
import type { Syscall } from "../kernel/numbers.js";
import { CONTINUE } from "../serve/caller.js";
import { filtered, type CallRow } from "./row.js";

const NEW_NAMESPACES =
  CLONE_NEWCGROUP |
  CLONE_NEWIPC |
  CLONE_NEWNET |
  CLONE_NEWNS |
  CLONE_NEWPID |
  CLONE_NEWTIME |
  CLONE_NEWUSER |
  CLONE_NEWUTS;
/** As a process id, the caller. */
const SELF = 0;

/** A call that changes the process named at `place`, which must be one of the sandbox's. */
function onMember(name: Syscall, place: number, around = (rule: Code): Code => rule): CallRow {
  return {
    name,
    rule: around([...ifIs(place, SELF, ALLOW), ...ASK]),
    // The number is in a register, which the child cannot change while it waits.
    handler: (caller, context) => (context.isMember(caller.int(place)) ? CONTINUE : -EPERM),
  };
}

export const PROCESS_ROWS: readonly CallRow[] = [
  filtered([...ifHas(0, NEW_NAMESPACES | CLONE_PARENT, refuse(EPERM)), ...ALLOW], "clone"),
  filtered([...ifHas(0, NEW_NAMESPACES, refuse(EPERM)), ...ALLOW], "unshare"),
  // Its flags are in memory. C libraries fall back on `clone`.
  filtered(refuse(ENOSYS), "clone3"),
  // The limit on locks is the tag by which the sandbox's processes are found.
  filtered([...ifIs(0, RLIMIT_LOCKS, refuse(EPERM)), ...ALLOW], "setrlimit"),
  onMember("prlimit64", 0, (rule) => [
    ...ifNull(2, ALLOW),
    ...ifIs(1, RLIMIT_LOCKS, refuse(EPERM)),
    ...rule,
  ]),
  onMember("sched_setaffinity", 0),
  onMember("sched_setparam", 0),
  onMember("sched_setscheduler", 0),
  onMember("sched_setattr", 0),
  // The first argument says whether one process is meant, or a group, or all of a user's.
  onMember("setpriority", 1, (rule) => [...ifIs(0, PRIO_PROCESS, rule), ...refuse(EPERM)]),
  onMember("ioprio_set", 1, (rule) => [...ifIs(0, IOPRIO_WHO_PROCESS, rule), ...refuse(EPERM)]),
].flat();
