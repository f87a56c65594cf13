import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import type { LookupDefinition } from "@informalsystems/quint/dist/src/names/base.js";
import { SpecError } from "../spec-error.js";
import type { Instance, Placed } from "./instances.js";
import type { Spec } from "./spec.js";

/**
 * Copies an expression and all that it names, once for each instance, and adds the copies to the
 * spec's table. What comes out has no instances: a constant that has a value is a definition.
 *
 * Quint's evaluator must not meet an instance. It has one register for a constant and one cache
 * for an `import`, however many instances they belong to, and so it mixes up their values.
 */
export function link(spec: Spec, placed: Placed): QuintEx {
  return placed.instance.all.length === 1 ? placed.expr : new Linker(spec).copy(placed);
}

class Linker {
  readonly #parsed: Spec["parsed"];
  /** The copies of definitions, by their new ids. */
  readonly #made = new Map<bigint, LookupDefinition>();
  readonly #begun = new Set<bigint>();

  constructor(spec: Spec) {
    this.#parsed = spec.parsed;
  }

  copy(placed: Placed): QuintEx {
    const { expr, instance } = placed;
    const inner = (part: QuintEx): QuintEx => this.copy({ ...placed, expr: part });
    const id = this.#id(expr.id, instance);
    switch (expr.kind) {
      case "name":
        this.#resolve(expr.name, placed);
        return { ...expr, id };
      case "app":
        this.#resolve(expr.opcode, placed);
        return { ...expr, id, args: expr.args.map(inner) };
      case "lambda": {
        const params = expr.params.map((param) => ({ ...param, id: this.#id(param.id, instance) }));
        for (const param of params) this.#made.set(param.id, { ...param, kind: "param" });
        return { ...expr, id, params, expr: inner(expr.expr) };
      }
      case "let": {
        const { opdef: old } = expr;
        const opdef = { ...old, id: this.#id(old.id, instance), expr: inner(old.expr) };
        this.#made.set(opdef.id, { ...opdef, depth: 1 });
        return { ...expr, id, opdef, expr: inner(expr.expr) };
      }
      default:
        return { ...expr, id };
    }
  }

  #resolve(name: string, { expr, namespace, instance }: Placed): void {
    const def = this.#parsed.table.get(expr.id);
    if (!def) return;
    const origin = namespace.names.get(name);
    const owner = origin?.id === def.id ? instance.below(origin.path) : undefined;
    const isLocal = def.kind === "param" || (def.depth ?? 0) > 0;
    const copy = isLocal
      ? this.#made.get(this.#id(def.id, instance))
      : owner && this.#definition(def, owner);
    if (!copy)
      throw new SpecError(`cannot tell which instance ${name} means in ${namespace.module.name}`);
    this.#parsed.table.set(this.#id(expr.id, instance), copy);
  }

  #definition(def: LookupDefinition, instance: Instance): LookupDefinition | undefined {
    const id = this.#id(def.id, instance);
    if (this.#begun.has(id) && !this.#made.has(id))
      throw new SpecError(`${def.name} of ${instance.name} is defined by itself`);
    this.#begun.add(id);
    const copy = this.#made.get(id) ?? this.#copyOf(def, id, instance);
    if (copy) this.#made.set(id, copy);
    return copy;
  }

  #copyOf(def: LookupDefinition, id: bigint, instance: Instance): LookupDefinition | undefined {
    const { name } = def;
    if (def.kind === "def") {
      const namespace = [...instance.members].find(({ module }) =>
        module.declarations.some((item) => item.id === def.id),
      );
      const expr = namespace && this.copy({ expr: def.expr, namespace, instance });
      return expr && { kind: "def", id, name, qualifier: def.qualifier, expr };
    }
    if (def.kind !== "var" && def.kind !== "const") return undefined;
    const value = def.kind === "const" && instance.valueOf(def.id);
    if (value) return { kind: "def", id, name, qualifier: "pureval", expr: this.copy(value) };
    const qualified = instance.declared ? `${instance.name}::${name}` : name;
    return { kind: def.kind, id, name: qualified, typeAnnotation: def.typeAnnotation };
  }

  #id(original: bigint, { ids }: Instance): bigint {
    let id = ids.get(original);
    if (id === undefined) {
      ids.set(original, (id = this.#parsed.idGen.nextId()));
      const place = this.#parsed.sourceMap.get(original);
      if (place) this.#parsed.sourceMap.set(id, place);
    }
    return id;
  }
}
