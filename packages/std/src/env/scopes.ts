import { CapError, defineScope, type Scope } from "@capward/core";
import { emptyList } from "@capward/core/internal";
import { recipe } from "../recipe.js";
import { canonical, checkName, isName } from "./names.js";
import { EMPTY_LISTING } from "./readable.js";

function checkPattern(pattern: unknown): string {
  const text = checkName("A pattern of envVars", pattern);
  if (!text.slice(0, -1).includes("*")) return text;
  throw CapError.argument("A pattern of envVars", 'a name, or a prefix and a final "*"', text);
}

/**
 * Environment variables, by name or by a prefix that ends in `*`.
 *
 * @example
 * const settings = root.grant("env.read").within(envVars("PORT", "APP_*"));
 */
export function envVars(...patterns: readonly string[]): Scope<"env"> {
  if (patterns.length === 0) throw emptyList("envVars", "at least one name or prefix");
  return variableScope(patterns.map(checkPattern));
}

function matches(pattern: string, name: string): boolean {
  return pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
}

/** A scope from patterns that are checked already. A worker calls this to remake one. */
export function variableScope(patterns: readonly string[]): Scope<"env"> {
  const spellings = patterns.map(canonical);
  return defineScope(
    "env",
    (target, _permission, facts) => {
      if (!isName(target)) return target === "" && facts === EMPTY_LISTING.facts;
      const name = canonical(target);
      return spellings.some((spelling) => matches(spelling, name));
    },
    {
      name: `envVars(${patterns.map((pattern) => JSON.stringify(pattern)).join(", ")})`,
      recipe: recipe("variableScope", patterns),
    },
  );
}
