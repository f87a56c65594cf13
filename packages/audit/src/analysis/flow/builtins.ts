// Members of built-ins, as the analysis of one file and the linker both see them.
import { lookup, type Api, type Match } from "../../knowledge/index.js";
import { ANY, type Outside } from "../summary.js";

const HARMLESS: Match = { kind: "harmless" };
const api = (name: string, permission: string, risk: Api["risk"]): Api => ({
  name,
  permission,
  risk,
  description: name,
});

export const GLOBAL_NAMES: ReadonlySet<string> = new Set([
  "globalThis",
  "global",
  "window",
  "self",
]);

/** What loads or passes on a module or a function, and so is followed although it does no I/O itself. */
export type Special =
  | "require"
  | "import"
  | "createRequire"
  | "pass"
  | "assign"
  | "create"
  | "define"
  | "get"
  | "eval"
  | "Function"
  | "evaluated";

const SPECIAL = new Map<string, Special>([
  ["require", "require"],
  ["import", "import"],
  ["evaluated", "evaluated"],
  ["process.getBuiltinModule", "require"],
  ["module.createRequire", "createRequire"],
  ["module.Module.createRequire", "createRequire"],
  ["util.promisify", "pass"],
  ["util.callbackify", "pass"],
  ["util.deprecate", "pass"],
  ["globalThis.Object.freeze", "pass"],
  ["globalThis.Object.seal", "pass"],
  ["globalThis.Promise.resolve", "pass"],
  ["globalThis.Promise.all", "pass"],
  ["globalThis.Object.assign", "assign"],
  ["globalThis.Object.create", "create"],
  ["globalThis.Object.defineProperty", "define"],
  ["globalThis.Reflect.get", "get"],
  ["globalThis.eval", "eval"],
  ["globalThis.Function", "Function"],
]);
const ON_THE_WAY = new Set(
  [...SPECIAL.keys()].flatMap((key) =>
    key.split(".").map((_, i, all) => all.slice(0, i + 1).join(".")),
  ),
);
for (const key of ["process.mainModule", "require.main"]) ON_THE_WAY.add(key);

type Builtin = Pick<Outside, "root" | "path">;
const keyOf = ({ root, path }: Builtin): string =>
  path.length > 0 ? `${root}.${path.join(".")}` : root;

export interface Facts {
  readonly match: Match;
  readonly special: Special | undefined;
  /** Whether anything at or below it can matter. */
  readonly matters: boolean;
}

function matchOf({ root, path }: Builtin): Match {
  if (root === "capward") {
    const [name = ""] = path;
    if (path.length === 0) return HARMLESS;
    return /^(claimRoot|tryClaimRoot|testRoot)$/.test(name)
      ? { kind: "function", api: api(name, "capward", "high") }
      : HARMLESS;
  }
  if (
    root === "capward/unchecked" ||
    root === "import" ||
    root === "require" ||
    root === "evaluated"
  )
    return HARMLESS;
  if (path.at(-1) === ANY) {
    const above = matchOf({ root, path: path.slice(0, -1) });
    if (above.kind === "namespace" && (above.contents || above.isQuiet))
      return above.contents ?? HARMLESS;
    const name = `${keyOf({ root, path: path.slice(0, -1) })}[…]`;
    return above.kind === "namespace"
      ? {
          kind: "function",
          api: api(name, "unresolved", above.api.permission === "unresolved" ? "low" : "high"),
        }
      : above;
  }
  // `Function.prototype.call` and the like evaluate nothing.
  return root === "globalThis" && path[0] === "Function" && path.length > 1
    ? HARMLESS
    : lookup(root, path);
}

const known = new Map<string, Facts>();
const byObject = new WeakMap<Builtin, Facts>();

export function factsOf(builtin: Builtin): Facts {
  let facts = byObject.get(builtin);
  if (facts) return facts;
  const key = keyOf(builtin);
  facts = known.get(key);
  if (!facts) {
    const match = matchOf(builtin);
    facts = {
      match,
      special: SPECIAL.get(key),
      matters: match.kind !== "harmless" || ON_THE_WAY.has(key) || key === "capward",
    };
    known.set(key, facts);
  }
  byObject.set(builtin, facts);
  return facts;
}

/** Where a member of a built-in leads: one step down, nowhere, the same place, or another root. */
export function stepOf(
  builtin: Builtin,
  key: string,
): "down" | "nowhere" | "same" | { root: string } {
  const { root, path } = builtin;
  const { match, special } = factsOf(builtin);
  if (path.length === 0 && (key === "default" || (root === "globalThis" && GLOBAL_NAMES.has(key))))
    return "same";
  if (key === "process" && root === "globalThis" && path.length === 0) return { root: "process" };
  if (
    key === "require" &&
    (root === "globalThis" || path.at(-1) === "mainModule" || path.at(-1) === "main")
  )
    return { root: "require" };
  if (match.kind === "function" && special !== "Function")
    return key === "prototype" || key === "name" || key === "length" ? "nowhere" : "same";
  if (match.kind === "data" && match.isText) return "same";
  if (match.kind === "data")
    return factsOf({ root, path: path.slice(0, -1) }).match.kind === "data" && path.length > 1
      ? "same"
      : "down";
  return path.length < 4 ? "down" : "nowhere";
}

/** A variable of the environment, as opposed to the environment: reading it was the use. */
export function isReadAlready(builtin: Builtin): boolean {
  return factsOf(builtin).match.kind === "data" && stepOf(builtin, "x") === "same";
}
