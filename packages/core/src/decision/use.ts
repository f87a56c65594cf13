import { membersOf, type Cap } from "../capability/cap.js";
import { endingOf, type Member } from "../capability/member.js";
import { CapError } from "../errors.js";
import { compareBy, serialOf } from "../identity.js";
import { field, freeze } from "../intrinsics.js";
import { each, fromArray, includes, map, prepend, some, type List } from "../list.js";
import { checkPermission } from "../permissions/names.js";
import type { Permission } from "../permissions/types.js";
import { ask, graver, isBudget, listen, type Control } from "../restriction/control.js";
import type { Refusal } from "../restriction/types.js";
import { checkTarget } from "./authorize.js";
import { denialOfAll } from "./choose.js";
import { chooseFor, commit } from "./commit.js";
import { Denial } from "./denial.js";
import { errorFor, refuse } from "./refuse.js";
import { MEMBER, type Request } from "./request.js";

/** One thing that a call touches. */
export interface Access {
  readonly permission: Permission;
  /** What scopes judge and logs record, such as a path with its links resolved. */
  readonly target?: string;
  /** The target as the caller wrote it, for refusals. It defaults to `target`. */
  readonly written?: string;
  /** Passed to scopes as it is. */
  readonly facts?: unknown;
  /** Only a member without scopes may serve this access. */
  readonly unscoped?: boolean;
}

/** The restrictions that have let a use through. */
export let servedBy: (use: Use) => List<Control>;
/** Takes the budgets out of those, so that going on costs a use again. */
export let releaseBudgets: (use: Use) => List<Control>;
/** Makes a use end with any member that is in force now, and not only with those that serve it. */
export let endWithAll: (use: Use) => void;

/**
 * One call of a wrapper, which may touch several targets and leave something open. It is no
 * capability: it gives answers, and nothing accepts it in place of one.
 */
export class Use {
  readonly #cap: Cap;
  /** Restrictions that have let this use through. None of them charges it again. */
  #served: List<Control>;
  /** Further restrictions whose end is the end of this use. */
  #bound: List<Control>;
  #first: Request | undefined;
  #watchers: List<(control: Control) => void>;

  constructor(cap: Cap) {
    this.#cap = cap;
  }

  #request(access: Access): Request {
    if (typeof access !== "object" || access === null)
      throw CapError.argument("access", "an object", access);
    const { permission } = access;
    const target = field(access, "target");
    const given = field(access, "written");
    const written = given === undefined ? target : given;
    membersOf(this.#cap, permission, written);
    return {
      permission: checkPermission(permission),
      target: checkTarget(target),
      written: checkTarget(written),
      facts: field(access, "facts"),
      unscoped: field(access, "unscoped") === true,
      member: field(access as { [MEMBER]?: number }, MEMBER),
    };
  }

  /** Refuses now if no target at all could be allowed, before the wrapper looks at the world. */
  require(permission: Permission, written?: string): void {
    const members = membersOf(this.#cap, permission, written);
    const denial = denialOfAll(members, checkPermission(permission), this.#served);
    if (denial) throw refuse(members, denial, permission, checkTarget(written));
  }

  /** Whether one member alone would allow all these accesses now. It has no effect. */
  allows(...accesses: readonly [Access, ...Access[]]): boolean {
    const requests = map(fromArray(accesses), (access) => this.#request(access));
    if (requests && !requests.tail)
      return !(chooseFor(membersOf(this.#cap), requests.head, this.#served) instanceof Denial);
    return some(membersOf(this.#cap), (m) => {
      const alone = prepend(m, undefined);
      return (
        !!requests &&
        !some(requests, (request) => chooseFor(alone, request, this.#served) instanceof Denial)
      );
    });
  }

  /** Allows all the accesses or throws. Call it again for each further target of the same call. */
  authorize(...accesses: readonly [Access, ...Access[]]): void {
    const head = this.#request(accesses[0]);
    const members = membersOf(this.#cap);
    let lone: Member | undefined;
    if (accesses.length === 1) {
      const chosen = chooseFor(members, head, this.#served);
      if (chosen instanceof Denial) throw refuse(members, chosen, head.permission, head.written);
      this.#first ??= head;
      if (!chosen.controls) return;
      lone = chosen;
    }
    const tail = map(fromArray(accesses)?.tail, (access) => this.#request(access));
    const choices = commit(members, { head, tail }, this.#served, lone);
    this.#first ??= head;
    const earlier = this.#served;
    each(choices, ({ member }) => {
      const known = this.#served;
      each(member.controls, (control) => {
        if (!includes(known, control)) this.#served = prepend(control, this.#served);
      });
    });
    for (let list = this.#served; list && list !== earlier; list = list.tail) {
      const control = list.head;
      each(this.#watchers, (watcher) => watcher(control));
    }
  }

  /** False if nothing that this use opens can ever have to close. */
  get canEnd(): boolean {
    return some(membersOf(this.#cap), (m) => some(m.controls, (control) => !control.keepOpen));
  }

  /** The error to fail with, once the capability that allowed this use is revoked or has expired. */
  ended(): CapError | undefined {
    let ending: Refusal | undefined;
    const look = (control: Control): void => {
      if (control.keepOpen) return;
      if (!control.ending) ask(control, control.check);
      ending = graver(ending, control.ending);
    };
    each(this.#served, look);
    each(this.#bound, look);
    const first = this.#first;
    return (
      ending && first && errorFor(membersOf(this.#cap), ending, first.permission, first.written)
    );
  }

  /**
   * Calls `listener` once, when `ended` first gives an error; at once if it does already. Call the
   * result when the resource closes, or the capability keeps the listener alive.
   */
  onEnd(listener: (error: CapError) => void): () => void {
    let stops: List<() => void>;
    let done = false;
    const stop = (): void => {
      done = true;
      each(stops, (stopOne) => stopOne());
    };
    const fire = (): void => {
      let error: CapError | undefined;
      try {
        if (!done) error = this.ended();
      } catch (failure) {
        // Wording the error calls built-ins. If one of them is broken, the resource still closes.
        error = (failure || {}) as CapError;
      }
      if (!error || done) return;
      try {
        stop();
      } finally {
        listener(error);
      }
    };
    const watch = (control: Control): void => {
      if (!done && !control.keepOpen) stops = prepend(listen(control, fire), stops);
    };
    this.#watchers = prepend(watch, this.#watchers);
    each(this.#served, watch);
    each(this.#bound, watch);
    fire();
    return stop;
  }

  static {
    servedBy = (use: Use): List<Control> => use.#served;
    releaseBudgets = (use: Use): List<Control> => {
      const served = use.#served;
      let budgets: List<Control>;
      use.#served = undefined;
      each(served, (control) => {
        if (isBudget(control)) budgets = prepend(control, budgets);
        else use.#served = prepend(control, use.#served);
      });
      return budgets;
    };
    endWithAll = (use: Use): void =>
      each(membersOf(use.#cap), (m) => {
        // Asking brings an expiry or an abort to light.
        each(m.active, (control) => ask(control, control.check));
        if (!m.permissions || endingOf(m)) return;
        each(m.controls, (control) => (use.#bound = prepend(control, use.#bound)));
      });
  }
}
compareBy(Use.prototype, serialOf);
freeze(freeze(Use).prototype);

/**
 * Starts a use that needs more than one `authorize`: several targets for one charge, or a resource
 * that must close when the capability ends.
 *
 * @example
 * const use = startUse(cap);
 * use.authorize({ permission: "db.read", target: table });
 * const cursor = database.open(table);
 * cursor.once("close", use.onEnd((error) => cursor.destroy(error)));
 */
export function startUse(cap: Cap): Use {
  return new Use(cap);
}
