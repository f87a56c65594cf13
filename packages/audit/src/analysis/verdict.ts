import { apiPathOf, type Subject } from "../finding/subject.js";
import type { Api } from "../knowledge/index.js";
import type { Risk } from "../types.js";
import { factsOf, type Facts } from "./flow/builtins.js";
import type { How, Outside, Use } from "./summary.js";

/** What a use does, and what that needs. */
export interface Effect {
  readonly subject: Subject;
  readonly permission: string;
  readonly risk: Risk;
}

export const effectOf = ({ name, permission, risk }: Api): Effect => ({
  subject: { kind: "api", name },
  permission,
  risk,
});

export const isEnvironment = ({ subject }: Effect): boolean =>
  apiPathOf(subject)?.endsWith(".env") ?? false;

const BACK_DOOR: Effect = {
  subject: { kind: "api", name: "@capward/core/unchecked" },
  permission: "capward",
  risk: "high",
};
const REQUIRE_AS_VALUE: Effect = {
  subject: { kind: "require-as-value" },
  permission: "unresolved",
  risk: "medium",
};

/** What one use of a built-in amounts to. */
export function effectsOfBuiltin(
  builtin: Pick<Outside, "root" | "path">,
  how: How,
  flag?: Use["flag"],
): Effect[] {
  if (how === "load") return builtin.root === "capward/unchecked" ? [BACK_DOOR] : [];
  const facts = factsOf(builtin);
  if (facts.special === "require") return how === "mention" ? [REQUIRE_AS_VALUE] : [];
  return apisOf(facts, how, flag).map(effectOf);
}

function apisOf({ match, special }: Facts, how: How, flag: Use["flag"]): Api[] {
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
