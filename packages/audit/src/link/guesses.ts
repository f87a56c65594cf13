// What a call may run where the flow of values was lost inside a dependency: the package's functions
// of the same name or, for one out of a table, what the package handed on as it loaded.
import { ANY, NONE, type Ref } from "../analysis/summary.js";
import { effectsOfBuiltin, isEnvironment } from "../analysis/verdict.js";
import type { PackageInfo } from "../types.js";
import { summaryOf, type LinkedUnit, type Linker, type Unresolved } from "./linker.js";
import type { Module } from "./modules.js";
import { holds, nodeOf, runs } from "./nodes.js";

/** Stands between many callers and many functions, so that their pairs need no edges. */
export interface GuessGroup {
  readonly callers: number[];
}

type Named = readonly [unit: LinkedUnit, member?: readonly Ref[]];

export class Guesses {
  readonly #linker: Linker;
  readonly #visit: (node: number) => void;
  readonly #modules = new Map<PackageInfo, Module[]>();
  readonly #names = new Map<PackageInfo, Map<string, Named[]>>();
  readonly #groups = new Map<PackageInfo | Module, Map<string, GuessGroup>>();
  readonly #memberships = new Map<number, GuessGroup[]>();

  /** `visit` is told each node that a guess may run. */
  constructor(linker: Linker, visit: (node: number) => void) {
    this.#linker = linker;
    this.#visit = visit;
    for (const module of linker.modules)
      if (module.summary) append(this.#modules, module.source.owner, module);
  }

  groupsWith(node: number): readonly GuessGroup[] {
    return this.#memberships.get(node) ?? NONE;
  }

  /** For a call, in this package, of a function that was taken by this name. */
  named(owner: PackageInfo, name: string): GuessGroup {
    return this.#group(owner, name, () =>
      name === ANY
        ? (this.#modules.get(owner) ?? NONE).flatMap((module) => this.#handedOn(module))
        : (this.#namesIn(owner).get(name) ?? NONE).flatMap((named) => this.#nodesOf(named)),
    );
  }

  /** For a call of something that was imported. */
  unresolved({ module, name, isUnlisted }: Unresolved): GuessGroup[] {
    return [
      ...(name === undefined ? [] : [this.named(module.source.owner, name)]),
      ...(isUnlisted ? [this.#group(module, ANY, () => this.#handedOn(module))] : []),
    ];
  }

  #group(scope: PackageInfo | Module, name: string, members: () => number[]): GuessGroup {
    const groups = this.#groups.get(scope) ?? new Map<string, GuessGroup>();
    this.#groups.set(scope, groups);
    let group = groups.get(name);
    if (group) return group;
    groups.set(name, (group = { callers: [] }));
    for (const node of new Set(members())) {
      append(this.#memberships, node, group);
      this.#visit(node);
    }
    return group;
  }

  #namesIn(owner: PackageInfo): Map<string, Named[]> {
    let names = this.#names.get(owner);
    if (names) return names;
    this.#names.set(owner, (names = new Map()));
    for (const module of this.#modules.get(owner) ?? NONE) {
      for (const [i, { kind, name, members }] of module.summary?.units.entries() ?? NONE) {
        const unit = this.#linker.unit(module, i);
        if (name !== undefined && (kind === "function" || kind === "class"))
          append(names, name, [unit]);
        for (const [key, refs] of members) if (refs.length > 0) append(names, key, [unit, refs]);
      }
    }
    return names;
  }

  #nodesOf([unit, member]: Named): number[] {
    if (!member) return [runs(unit)];
    return member.flatMap((ref) => this.#nodesAt(unit.module, ref, "call", holds(unit)));
  }

  #handedOn(module: Module): number[] {
    const top = this.#linker.unit(module, 0);
    const { uses, edges } = summaryOf(top);
    return [
      ...edges.filter((edge) => edge < 0).map((edge) => ~edge),
      ...uses.filter(({ how }) => how === "mention").map(({ ref }) => ref),
    ].flatMap((ref) => this.#nodesAt(module, ref, "mention", runs(top)));
  }

  /** A built-in has no node, so the one that `has` it stands in. */
  #nodesAt(module: Module, ref: Ref, how: "call" | "mention", has: number): number[] {
    return this.#linker
      .resolve(module, ref)
      .map((target) =>
        target.is === "builtin" &&
        effectsOfBuiltin(target.builtin, how).some((effect) => !isEnvironment(effect))
          ? has
          : nodeOf(target, how),
      )
      .filter((node) => node >= 0);
  }
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: NoInfer<Item>): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
