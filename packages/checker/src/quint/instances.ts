import type { QuintEx, QuintInstance } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { SpecError } from "../spec-error.js";
import { namespaceOf, type Namespace } from "./namespace.js";
import type { Spec } from "./spec.js";

const MAX_INSTANCES = 10_000;

/** An expression, the module in whose text it stands, and the instance that it is read in. */
export interface Placed {
  readonly expr: QuintEx;
  readonly namespace: Namespace;
  readonly instance: Instance;
}

interface Declared {
  readonly by: QuintInstance;
  readonly namespace: Namespace;
  readonly parent: Instance;
}

/** The main module, or an instance below it. Each has constants and variables of its own. */
export class Instance {
  /** Its module, and those that come with it by plain imports. */
  readonly members = new Set<Namespace>();
  /** The id that each part of the text has in this instance. */
  readonly ids = new Map<bigint, bigint>();
  readonly #inner = new Map<QuintInstance, Instance>();

  constructor(
    readonly namespace: Namespace,
    /** Every instance of the main module, and that first. */
    readonly all: Instance[] = [],
    readonly declared?: Declared,
  ) {
    if (all.push(this) > MAX_INSTANCES)
      throw new SpecError(`the spec has more than ${MAX_INSTANCES} instances`);
    this.members.add(namespace);
    for (const member of this.members) {
      for (const used of member.uses) this.members.add(used);
      for (const [by, inner] of member.instances)
        this.#inner.set(by, new Instance(inner, all, { by, namespace: member, parent: this }));
    }
  }

  /** Quint's prefix for its variables, or a longer one where that would fit several instances. */
  get name(): string {
    if (!this.declared) return this.namespace.module.name;
    const { by, namespace, parent } = this.declared;
    const isAlone = this.all.every((other) => other === this || other.declared?.by !== by);
    return `${isAlone ? namespace.module.name : parent.name}::${by.qualifiedName ?? by.protoName}`;
  }

  below(path: readonly QuintInstance[]): Instance | undefined {
    const [first, ...rest] = path;
    return first ? this.#inner.get(first)?.below(rest) : this;
  }

  /** What a constant is given, or undefined if it stays open. */
  valueOf(constant: bigint): Placed | undefined {
    const [value, second] = this.#given(constant, []);
    if (second) throw new SpecError(`a constant of ${this.name} is given two values`);
    // One that is left out, and that the surrounding instance has too, has the value there.
    return value ?? this.declared?.parent.valueOf(constant);
  }

  #given(constant: bigint, path: readonly QuintInstance[]): Placed[] {
    if (!this.declared) return [];
    const { by, namespace, parent } = this.declared;
    const own = by.overrides.filter(([{ name }]) => {
      const origin = this.namespace.names.get(name);
      return origin?.id === constant && this.below(origin.path) === this.below(path);
    });
    return [
      ...own.map(([, expr]) => ({ expr, namespace, instance: parent })),
      ...parent.#given(constant, [by, ...path]),
    ];
  }
}

const roots = new WeakMap<Spec["parsed"], Map<string, Instance>>();

/** The main module as the root of its instances. The same one each time, so that ids last. */
export function rootOf({ parsed }: Spec, main: string): Instance {
  const known = roots.get(parsed) ?? new Map<string, Instance>();
  const root = known.get(main) ?? new Instance(namespaceOf(parsed.modules, main));
  roots.set(parsed, known.set(main, root));
  return root;
}
