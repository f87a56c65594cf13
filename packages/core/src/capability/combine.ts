import { CapError, emptyList } from "../errors.js";
import { each, fromArray, prepend, reverse, type List } from "../list.js";
import type { Permission, Single } from "../permissions/types.js";
import { membersOf, mint, type Cap } from "./cap.js";
import type { Member } from "./member.js";

/** A use may have to ask every member, and combining a capability's variants doubles them. */
const MAX_MEMBERS = 4096;
let combinations = 0;

type HeldBy<C> = [Single<C>] extends [never]
  ? never
  : C extends Cap<infer P extends Permission>
    ? P
    : never;

// A spread array after the first capability may be empty, so it adds nothing to the type.
type HeldByEach<T> = T extends readonly [infer First, ...infer Rest]
  ? HeldBy<First> | HeldByEach<Rest>
  : never;

type HeldByAll<T extends readonly Cap[]> = T extends readonly [Cap, ...Cap[]]
  ? HeldByEach<T>
  : HeldBy<T[number]>;

/**
 * One capability that allows exactly what some member allows. Each member keeps its own scopes and
 * restrictions; the first that allows a use pays for it.
 *
 * @example
 * const context: Cap<"fs.read" | "net.connect"> = combine(data, api);
 */
export function combine<const T extends readonly Cap[]>(
  ...caps: T
): Cap<NoInfer<HeldByAll<Single<T>>>> {
  let all: List<Member>;
  let count = 0;
  const mark = ++combinations;
  each(fromArray(caps), (cap) =>
    each(membersOf(cap), (m) => {
      if (m.mark === mark) return;
      m.mark = mark;
      if (++count > MAX_MEMBERS) {
        throw new CapError(
          "ERR_CAP_ARGUMENT",
          `A capability is limited to ${MAX_MEMBERS} members (the parts that combine joins). Use one scope that admits many targets.`,
        );
      }
      all = prepend(m, all);
    }),
  );
  if (!all) throw emptyList("combine", "at least one capability");
  return mint(reverse(all));
}
