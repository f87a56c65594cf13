import type { Member } from "../capability/member.js";
import { map, prepend, some, type List } from "../list.js";
import type { Control } from "../restriction/control.js";
import { choose, refusalOf } from "./choose.js";
import { Denial, OUT_OF_SCOPE } from "./denial.js";
import { pay } from "./pay.js";
import { refuse } from "./refuse.js";
import type { Choice, Request } from "./request.js";

export function chooseFor(
  members: List<Member>,
  request: Request,
  served: List<Control>,
): Member | Denial {
  if (request.member !== undefined) {
    for (let place = 0; members && place !== request.member; place++) members = members.tail;
    if (!members) return OUT_OF_SCOPE;
    members = prepend(members.head, undefined);
  }
  // No scope admits a missing target.
  const target = request.unscoped ? undefined : request.target;
  return choose(members, request.permission, target, request.facts, served);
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
    if (member instanceof Denial)
      throw refuse(members, member, request.permission, request.written);
    return { request, member };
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
