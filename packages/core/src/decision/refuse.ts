import { describeFamily } from "../capability/describe.js";
import type { Member } from "../capability/member.js";
import { CapError, show } from "../errors.js";
import { freeze } from "../intrinsics.js";
import { each, includes, prepend, some, type List } from "../list.js";
import type { Control } from "../restriction/control.js";
import type { Refusal } from "../restriction/types.js";
import type { Denial } from "./denial.js";

function explain(held: string, denial: Denial | Refusal, hasTarget: boolean): string {
  if (denial.code === "ERR_CAP_PERMISSION") {
    return `the capability ${held}. Pass one that holds this permission.`;
  }
  if (denial.code === "ERR_CAP_SCOPE") {
    return hasTarget
      ? `it is out of scope. The capability ${held}. Use a target inside the scope, or ask for a wider one.`
      : `a scoped capability needs a target. This one ${held}.`;
  }
  if (denial.code === "ERR_CAP_UNAVAILABLE")
    return `${denial.reason}. The capability ${held}. Try again later.`;
  const advice = denial.code === "ERR_CAP_UNAPPROVED" ? "" : " Ask its owner for a new one.";
  return `${denial.reason}. The capability ${held}.${advice}`;
}

const EMPTY =
  " This one holds nothing at all. An empty grant does that, and so does a scope of another family.";

export function errorFor(
  members: List<Member>,
  denial: Denial | Refusal,
  permission: string,
  target: string | undefined,
): CapError {
  const asked = target === undefined ? permission : `${permission} on ${show(target)}`;
  const why = explain(`holds ${describeFamily(members, permission)}`, denial, target !== undefined);
  const { code, cause } = denial;
  const hint = code === "ERR_CAP_PERMISSION" && !some(members, (m) => !!m.permissions) ? EMPTY : "";
  return new CapError(code, `${asked} is refused: ${why}${hint}`, { permission, target, cause });
}

/** Tells every log on the capability, once each, and gives the error to throw. */
export function refuse(
  members: List<Member>,
  denial: Denial | Refusal,
  permission: string,
  target: string | undefined,
): CapError {
  const attempt = freeze({ permission, target, code: denial.code });
  let told: List<Control>;
  each(members, (m) =>
    each(m.active, (control) => {
      const { record, onRefusal } = control;
      if (!(record ?? onRefusal) || includes(told, control)) return;
      told = prepend(control, told);
      try {
        onRefusal?.();
        record?.(attempt);
      } catch {
        // The use is refused already, and the other logs must still hear of it.
      }
    }),
  );
  return errorFor(members, denial, permission, target);
}
