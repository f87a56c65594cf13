import type { Member } from "../capability/member.js";
import { freeze } from "../intrinsics.js";
import { each, includes, map, prepend, some, type List } from "../list.js";
import { ask, failed, graver, type Control } from "../restriction/control.js";
import type { Attempt, Refusal } from "../restriction/types.js";
import { choose, lastDenial, refusalOf } from "./choose.js";
import { refuse } from "./refuse.js";

/** An access whose fields have been read once and checked. */
export interface Request {
  readonly permission: string;
  readonly target: string | undefined;
  readonly written: string | undefined;
  readonly facts: unknown;
  readonly unscoped: boolean;
}

export interface Choice {
  readonly request: Request;
  readonly member: Member;
}

export function chooseFor(
  members: List<Member>,
  request: Request,
  served: List<Control>,
): Member | undefined {
  // No scope admits a missing target.
  const target = request.unscoped ? undefined : request.target;
  return choose(members, request.permission, target, request.facts, served);
}

/** Runs one hook of every restriction that serves a request, and gives the first failure. */
function tell(choices: List<Choice>, hook: "announce" | "record"): Refusal | undefined {
  let refusal: Refusal | undefined;
  each(choices, ({ request: { permission, target }, member }) => {
    let attempt: Attempt | undefined;
    // Newest first: a holder's hook that refuses does so before the owner's hears of the use.
    each(member.active, (control) => {
      const listener = control[hook];
      if (!listener || (refusal && hook === "announce")) return;
      try {
        listener((attempt ??= freeze({ permission, target, code: undefined })));
      } catch (cause) {
        refusal ??= failed(control, cause);
      }
    });
  });
  return refusal;
}

/** Takes the use through its stages. Unless all of them pass, nothing stays charged. */
function pay(choices: List<Choice>, served: List<Control>): Refusal | undefined {
  let reserved: List<Control>;
  let refusal: Refusal | undefined;
  each(choices, ({ member }) =>
    each(member.active, (control) => {
      if (refusal || !control.reserve) return;
      if (includes(served, control) || includes(reserved, control)) return;
      refusal = ask(control, control.reserve);
      if (!refusal) reserved = prepend(control, reserved);
    }),
  );
  refusal ??= tell(choices, "announce");
  // Those hooks ran the user's code, which may have ended the capability.
  each(choices, ({ member }) =>
    each(member.controls, (control) => {
      if (!(control.keepOpen && includes(served, control)))
        refusal = graver(refusal, control.ending);
    }),
  );
  const keep = !refusal;
  each(reserved, (control) => {
    const { settle } = control;
    try {
      settle?.(keep);
    } catch (cause) {
      refusal ??= failed(control, cause);
    }
  });
  return refusal ?? tell(choices, "record");
}

/**
 * Allows all the requests as one use, or throws and charges nothing. `first` is a member that was
 * already chosen for a lone request.
 */
export function commit(
  members: List<Member>,
  requests: NonNullable<List<Request>>,
  served: List<Control>,
  first?: Member,
): List<Choice> {
  const choiceFor = (request: Request): Choice => {
    const member = first ?? chooseFor(members, request, served);
    if (member) return { request, member };
    throw refuse(members, lastDenial(), request.permission, request.written);
  };
  // Another thread can take a member's last use between the check and the charge. Then the next
  // member gets its turn; each round rules one out.
  for (let rounds = members; ; rounds = rounds.tail, first = undefined) {
    const choices = map(requests, choiceFor);
    const refusal = pay(choices, served);
    if (!refusal) return choices;
    const lostRace =
      refusal.code === "ERR_CAP_EXHAUSTED" && some(choices, (c) => !!refusalOf(c.member, served));
    if (!lostRace || !rounds?.tail) {
      throw refuse(members, refusal, requests.head.permission, requests.head.written);
    }
  }
}
