import {
  qualifier,
  type QuintInstance,
  type QuintModule,
} from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { SpecError } from "../spec-error.js";

/** The declaration that a name stands for, and the instances through which it came, outermost first. */
export interface Origin {
  readonly id: bigint;
  readonly path: readonly QuintInstance[];
  readonly isConstant: boolean;
  /** Imported and not exported. Quint passes on a constant even so. */
  readonly isHidden: boolean;
}

export interface Namespace {
  readonly module: QuintModule;
  readonly names: ReadonlyMap<string, Origin>;
  /** The modules that it imports or exports without making an instance. */
  readonly uses: readonly Namespace[];
  readonly instances: ReadonlyMap<QuintInstance, Namespace>;
}

interface Source {
  readonly of: Namespace;
  readonly path: readonly QuintInstance[];
}

/**
 * The names of a module, by the rules of Quint's `NameCollector`. That keeps only the last import
 * through which a name came, and so forgets the instance of whatever is exported.
 */
export function namespaceOf(modules: readonly QuintModule[], main: string): Namespace {
  const known = new Map<string, Namespace>();
  const find = (name: string): Namespace => {
    const module = modules.find((each) => each.name === name);
    if (!module) throw new SpecError(`${name} is imported, but is an alias in another module`);
    const namespace = known.get(name) ?? collect(module, find);
    known.set(name, namespace);
    return namespace;
  };
  return find(main);
}

function collect(module: QuintModule, find: (name: string) => Namespace): Namespace {
  const names = new Map<string, Origin>();
  const uses: Namespace[] = [];
  const instances = new Map<QuintInstance, Namespace>();
  const aliases = new Map<string, Source>();
  // After `import A(N = 1).*`, `export A.*` means that instance.
  const latest = new Map<string, Source>();
  // Of two imports of a name the later wins, and ids rise in the order of the text.
  for (const item of module.declarations.toSorted((a, b) => Number(a.id - b.id))) {
    if (item.kind !== "import" && item.kind !== "export" && item.kind !== "instance") {
      const isConstant = item.kind === "const";
      names.set(item.name, { id: item.id, path: [], isConstant, isHidden: false });
      continue;
    }
    const isExport = item.kind === "export";
    let source = aliases.get(item.protoName) ?? (isExport ? latest.get(item.protoName) : undefined);
    source ??= { of: find(item.protoName), path: [] };
    if (item.kind === "instance") {
      if (source.path.length > 0)
        throw new SpecError(`${module.name} instantiates ${item.protoName}, which is an instance`);
      instances.set(item, source.of);
      source = { of: source.of, path: [item] };
    } else if (source.path.length === 0) uses.push(source.of);
    if (!isExport && item.qualifiedName) aliases.set(item.qualifiedName, source);
    else if (!isExport) latest.set(item.protoName, source);

    const prefix = item.kind === "instance" ? item.qualifiedName : qualifier(item);
    const only = item.kind === "instance" || item.defName === "*" ? undefined : item.defName;
    for (const [name, origin] of source.of.names) {
      if ((origin.isHidden && !origin.isConstant) || (only && name !== only)) continue;
      const path = [...source.path, ...origin.path];
      names.set(prefix ? `${prefix}::${name}` : name, { ...origin, path, isHidden: !isExport });
    }
  }
  return { module, names, uses, instances };
}
