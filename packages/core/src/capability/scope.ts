import { CapError, printable } from "../errors.js";
import { compareBy, serialOf } from "../identity.js";
import { field, freeze } from "../intrinsics.js";
import { checkPermission } from "../permissions/names.js";
import type { Permission } from "../permissions/types.js";

/**
 * Whether a scope admits a target. Only `true` admits; an exception refuses. `facts` is whatever
 * the calling wrapper has already found out about the target, for scopes that it knows.
 */
export type Admits = (target: string, permission: string, facts: unknown) => boolean;

/**
 * How a worker thread makes the same scope: it imports `module` and calls the export `maker` with
 * `data`, which must survive `structuredClone`.
 */
export interface Recipe {
  readonly module: string;
  readonly maker: string;
  readonly data: unknown;
}

export interface ScopeRule {
  readonly family: string;
  readonly admits: Admits;
  readonly name: string;
  readonly recipe: Recipe | undefined;
}

export let ruleOf: (scope: unknown) => ScopeRule;

/** A set of targets for one family of permissions. It carries no authority of its own. */
export class Scope<Family extends Permission = Permission> {
  readonly #rule: ScopeRule;
  readonly family: Family;

  constructor(family: Family, admits: Admits, name: string, recipe: Recipe | undefined) {
    checkPermission(family);
    if (typeof admits !== "function") throw CapError.argument("admits", "a function", admits);
    if (typeof name !== "string") throw CapError.argument("name", "a string", name);
    this.#rule = { family, admits, name: printable(name), recipe };
    this.family = family;
    freeze(this);
  }

  toString(): string {
    return this.#rule.name;
  }

  static {
    ruleOf = (scope: unknown): ScopeRule => {
      if (typeof scope === "object" && scope !== null && #rule in scope) return scope.#rule;
      throw CapError.argument("scope", "made by dir(), hosts(), defineScope() or the like", scope);
    };
    compareBy(this.prototype, (scope) =>
      #rule in scope ? `${scope.#rule.name} ${serialOf(scope.#rule)}` : undefined,
    );
  }
}
freeze(freeze(Scope).prototype);

/**
 * Makes a custom scope. `name` appears in errors and descriptions. Only a scope with a `recipe` can be
 * handed to a worker.
 *
 * @example
 * const reports = defineScope("db", (table) => table.startsWith("report_"), { name: "reports" });
 * const cap = root.grant("db.read").within(reports);
 */
export function defineScope<const Family extends Permission>(
  family: Family,
  admits: Admits,
  options?: { readonly name?: string; readonly recipe?: Recipe },
): Scope<Family> {
  const name = (options && field(options, "name")) ?? `a custom ${checkPermission(family)} scope`;
  return new Scope(family, admits, name, options && field(options, "recipe"));
}
