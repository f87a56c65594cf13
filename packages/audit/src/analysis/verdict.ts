import type { Api } from "../knowledge/index.js";
import { factsOf } from "./flow/builtins.js";
import type { How, Outside, Use } from "./summary.js";

const named = (name: string, permission: string): Api => ({
  name,
  permission,
  risk: permission === "capward" ? "high" : "medium",
  description: name,
});

/** The APIs that one use of a built-in amounts to. */
export function apisOf(
  builtin: Pick<Outside, "root" | "path">,
  how: How,
  flag?: Use["flag"],
): Api[] {
  const { match, special } = factsOf(builtin);
  if (how === "load")
    return builtin.root === "capward/unchecked"
      ? [named("@capward/core/unchecked", "capward")]
      : [];
  if (special === "require")
    return how === "mention" ? [named("require as a value", "unresolved")] : [];
  switch (match.kind) {
    case "data":
      return [how === "write" ? match.writing : match.api];
    case "namespace":
      if (match.isQuiet) return [];
      // Where a mostly harmless one is stored, its uses are followed.
      return how === "mention" ||
        ((how === "hold" || how === "call") && match.api.permission !== "unresolved")
        ? [match.api]
        : [];
    case "function": {
      // `Function` is often named as a type. A computed member may be anything, however it is used.
      const counts =
        special === "Function"
          ? how === "call"
          : how !== "write" && (how !== "read" || match.api.permission === "unresolved");
      if (!counts) return [];
      return flag && match.flag
        ? [...(flag === "both" ? [match.api] : []), match.flag.writing]
        : [match.api];
    }
    default:
      return [];
  }
}
