import { freeze } from "../intrinsics.js";
import { each, includes, prepend, type List } from "../list.js";
import { ask, failed, graver, type Control } from "../restriction/control.js";
import { callOrOwe, collect } from "../restriction/owed.js";
import type { Attempt } from "../restriction/attempt.js";
import type { Refusal } from "../restriction/types.js";
import type { Choice } from "./request.js";

type Listener = ((attempt: Attempt) => void) | undefined;

/**
 * Whether a restriction's `record` waits until the charges are kept. Its own `settle` must come
 * first, and a log must hear only what is final. Any other `record` can still refuse for free.
 */
function recordsLate(control: Control): boolean {
  return control.settle !== undefined || control.portable?.kind === "log";
}

const announcer = (control: Control): Listener => control.announce;
const earlyRecorder = (control: Control): Listener =>
  recordsLate(control) ? undefined : control.record;

/** Tells each restriction that serves a request, and stops at the first that throws. */
function tell(choices: List<Choice>, hookOf: (control: Control) => Listener): Refusal | undefined {
  let refusal: Refusal | undefined;
  each(choices, ({ request: { permission, target }, member }) => {
    // Newest first: a holder's hook that refuses does so before the owner's hears of the use.
    each(member.active, (control) => {
      const listener = hookOf(control);
      if (!listener || refusal) return;
      try {
        listener(freeze({ permission, target, code: undefined }));
      } catch (cause) {
        refusal = failed(control, cause);
      }
    });
  });
  return refusal;
}

function recordLate(choices: List<Choice>): void {
  each(choices, ({ request: { permission, target }, member }) =>
    each(member.active, (control) => {
      if (control.record && recordsLate(control))
        callOrOwe(control, control.record, freeze({ permission, target, code: undefined }));
    }),
  );
}

/** Takes the use through its stages. It is refused and free, or allowed and charged. */
export function pay(choices: List<Choice>, served: List<Control>): Refusal | undefined {
  let reserved: List<Control>;
  let refusal: Refusal | undefined;
  each(choices, ({ member }) =>
    each(member.active, (control) => {
      refusal ??= collect(control);
      if (refusal || !control.reserve) return;
      if (includes(served, control) || includes(reserved, control)) return;
      refusal = ask(control, control.reserve);
      if (!refusal) reserved = prepend(control, reserved);
    }),
  );
  refusal ??= tell(choices, announcer);
  // Those hooks ran the user's code, which may have ended the capability.
  each(choices, ({ member }) =>
    each(member.controls, (control) => {
      if (!(control.keepOpen && includes(served, control)))
        refusal = graver(refusal, control.ending);
    }),
  );
  refusal ??= tell(choices, earlyRecorder);

  // A charge that one restriction has kept cannot be taken back, so from here on nothing refuses.
  const keep = !refusal;
  each(reserved, (control) => control.settle && callOrOwe(control, control.settle, keep));
  if (keep) recordLate(choices);
  return refusal;
}
