// A hook that throws after the decision cannot undo it. The call is owed instead: it is made again
// before the next use, and no use passes until it succeeds.
import { prepend, reverse } from "../list.js";
import { failed, type Control } from "./control.js";
import type { Refusal } from "./types.js";

export function callOrOwe<T>(control: Control, hook: (argument: T) => void, argument: T): void {
  try {
    hook(argument);
  } catch {
    control.owed = reverse(prepend(() => hook(argument), reverse(control.owed)));
  }
}

/** Makes the calls that are owed, oldest first. Gives a refusal if one throws again. */
export function collect(control: Control): Refusal | undefined {
  for (let owed = control.owed; owed; owed = control.owed) {
    const call = owed.head;
    // Taken off first, since the hook may use the capability.
    control.owed = owed.tail;
    try {
      call();
    } catch (cause) {
      control.owed = prepend(call, control.owed);
      return failed(control, cause);
    }
  }
  return undefined;
}
