import { EPERM } from "../kernel/constants.js";
import { CONTINUE } from "./caller.js";
import type { Handler, Handlers } from "./context.js";

/** The number is in a register, which the child cannot change while it waits. */
const onMember =
  (place: number): Handler =>
  (caller, context) =>
    context.isMember(caller.int(place)) ? CONTINUE : -EPERM;

/** Calls that change another process's limits or scheduling. */
export const PROCESS_HANDLERS: Handlers = {
  prlimit64: onMember(0),
  sched_setaffinity: onMember(0),
  sched_setparam: onMember(0),
  sched_setscheduler: onMember(0),
  sched_setattr: onMember(0),
  setpriority: onMember(1),
  ioprio_set: onMember(1),
};
