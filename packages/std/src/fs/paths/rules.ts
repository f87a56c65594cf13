import path from "node:path";

/** How a platform spells and compares resolved paths. */
export interface PathRules {
  readonly sep: string;
  /** Whether `target` is `root` or lies below it. */
  contains(root: string, target: string): boolean;
}

// Captured, so that patching strings later changes no decision.
const startsWith = Function.prototype.call.bind(
  // oxlint-disable-next-line typescript/unbound-method
  String.prototype.startsWith,
) as (text: string, prefix: string) => boolean;

function below(root: string, target: string, sep: string): boolean {
  if (!startsWith(target, root)) return false;
  return (
    target.length === root.length || target[root.length] === sep || root[root.length - 1] === sep
  );
}

export const rules: PathRules = {
  sep: path.sep,
  contains: (root, target) => below(root, target, path.sep),
};

/** Appends without normalising: `link/..` is not the directory that holds `link`. */
export function child(parent: string, name: string): string {
  return parent[parent.length - 1] === rules.sep ? parent + name : parent + rules.sep + name;
}
