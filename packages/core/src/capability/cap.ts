import { CapError, show } from "../errors.js";
import { compareBy } from "../identity.js";
import { freeze } from "../intrinsics.js";
import { each, map, toArray, type List } from "../list.js";
import { fromArguments, holds } from "../permissions/order.js";
import type { Covered, Meet, Named, Permission, Single } from "../permissions/types.js";
import { describe, describeFamily, identify } from "./describe.js";
import { heldBy, narrowed, scoped, type Member } from "./member.js";
import { ruleOf, type Scope } from "./scope.js";

declare const holding: unique symbol;

// The constructor can be reached from any capability. This cannot.
const KEY = {};

export let mint: <P extends Permission>(members: List<Member>) => Cap<P>;
/** The members of a genuine capability; otherwise `undefined`. */
export let peek: (value: unknown) => List<Member>;

/**
 * The authority to do `P`. `Cap<A | B>` holds both; a stronger capability goes wherever a weaker
 * one is wanted, and plain `Cap` accepts any.
 *
 * @example
 * function load(cap: Cap<"fs.read">): Promise<string> {
 *   return fs.readFile(cap, "./data/q3.csv", "utf8");
 * }
 */
export class Cap<P extends Permission = never> {
  readonly #members: List<Member>;

  // Types only. Declaration files erase the types of private fields, so this carries `P`. It has
  // one key per permission, which makes the compiler name the one that is missing. The
  // methods take their permissions from `this`, so that nothing else decides assignability.
  declare readonly [holding]: { readonly [K in Covered<P>]: true };

  private constructor(key: unknown, members: unknown) {
    if (key !== KEY) throw forged("a direct construction");
    this.#members = members as List<Member>;
    freeze(this);
  }

  /** What it holds, sorted, without permissions that another one covers. */
  get permissions(): readonly Permission[] {
    return freeze(toArray(heldBy(membersOf(this))).sort() as Permission[]);
  }

  /**
   * The same capability with fewer permissions.
   *
   * @example
   * const readOnly = files.narrow("fs.read");
   */
  narrow<const T extends readonly [Covered<Held>, ...Covered<Held>[]], Held extends Permission = P>(
    this: Cap<Held>,
    ...permissions: T
  ): Cap<NoInfer<Named<T>>> {
    const members = membersOf(this);
    const to = fromArguments("narrow", permissions);
    const held = heldBy(members);
    each(to, (permission) => {
      if (holds(held, permission)) return;
      throw new CapError(
        "ERR_CAP_PERMISSION",
        `Cannot narrow to ${permission}: the capability holds ${describeFamily(members, permission)}. Start from one that holds ${permission}.`,
        { permission },
      );
    });
    return mint(map(members, (m) => narrowed(m, to)));
  }

  /**
   * The same capability with fewer targets. Permissions outside the scope's family are dropped.
   *
   * @example
   * const uploads = files.within(dir("./uploads"));
   */
  within<Family extends Permission, Held extends Permission = P>(
    this: Cap<Held>,
    scope: Scope<Family>,
  ): Cap<NoInfer<Meet<Held, Single<Family>>>> {
    const members = membersOf(this);
    const rule = ruleOf(scope);
    return mint(map(members, (m) => scoped(m, rule)));
  }

  toString(): string {
    return `Cap<${describe(membersOf(this))}>`;
  }

  static {
    mint = (members) => new Cap(KEY, members);
    peek = (value): List<Member> =>
      typeof value === "object" && value !== null && #members in value ? value.#members : undefined;
  }
}

Object.defineProperty(Cap.prototype, Symbol.for("nodejs.util.inspect.custom"), {
  value(this: Cap): string {
    return peek(this) ? this.toString() : "[not a capability]";
  },
});
compareBy(Cap.prototype, (cap) => peek(cap) && identify(peek(cap)));
freeze(freeze(Cap).prototype);

function forged(got: string, permission?: string, target?: string): CapError {
  return new CapError(
    "ERR_CAP_FORGED",
    `Expected a capability; got ${got}. Pass on the very object that root.grant() or a derivation returned: a copy, or one from another copy of Capward, does not count.`,
    { permission, target },
  );
}

export function membersOf(
  value: unknown,
  permission?: string,
  target?: string,
): NonNullable<List<Member>> {
  const members = peek(value);
  if (members) return members;
  throw forged(typeof value === "string" ? "a string" : show(value), permission, target);
}

/**
 * Whether `value` is a genuine capability, ended or not.
 *
 * @example
 * isCap({ ...cap }); // false
 */
export function isCap(value: unknown): value is Cap {
  return peek(value) !== undefined;
}
