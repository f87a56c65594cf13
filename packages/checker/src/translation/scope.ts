import type { QuintEx, QuintInstance } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import type { LookupDefinition, LookupTable } from "@informalsystems/quint/dist/src/names/base.js";
import type { Lazy } from "./control.js";

/** The instance that an expression is read in. It follows Quint's evaluator, in `builder.js`. */
export class Scope {
  /** The top-level values that have been asked for. */
  readonly values = new Map<bigint, Lazy>();
  readonly #inner = new Map<string, Scope>();

  constructor(
    readonly table: LookupTable,
    readonly namespaces: readonly string[] = [],
    readonly overrides: ReadonlyMap<
      bigint,
      { readonly expr: QuintEx; readonly scope: Scope }
    > = new Map(),
  ) {}

  /** The scope of a definition that is named in this one. */
  of(def: LookupDefinition): Scope {
    return def.importedFrom?.kind === "instance"
      ? this.enter(def.importedFrom, def.namespaces ?? [])
      : this;
  }

  enter(instance: QuintInstance, namespaces: readonly string[]): Scope {
    const key = [instance.id, ...namespaces].join("#");
    let scope = this.#inner.get(key);
    if (scope === undefined) {
      const overrides = new Map(this.overrides);
      for (const [param, expr] of instance.overrides)
        overrides.set(this.table.get(param.id)?.id ?? param.id, { expr, scope: this });
      scope = new Scope(this.table, namespaces, overrides);
      this.#inner.set(key, scope);
    }
    return scope;
  }
}
