import { decodeUnknownEither } from "./effect.js";
import { BUILT_IN, knownPermissions, SKIPPED } from "../policy/permissions.js";
import type { Document, Path } from "./document.js";
import { InputError } from "./input-error.js";
import { ConfigSchema, type Config } from "./schema.js";
import { suggestOrList } from "./suggest.js";

export async function decodeConfig(document: Document): Promise<Config> {
  const options = { errors: "all", onExcessProperty: "error" } as const;
  const result = decodeUnknownEither(ConfigSchema, options)(document.value);
  if (result._tag === "Left") {
    const { explain } = await import("./explain.js");
    throw new InputError(...new Set(explain(result.left, document)));
  }
  const problems = checkNames(result.right, document);
  if (problems.length > 0) throw new InputError(...problems);
  return result.right;
}

// Which permissions exist depends on "apis", so the schema cannot list them.
function checkNames(config: Config, document: Document): string[] {
  const problems: string[] = [];
  const check = (path: Path, name: string, known: readonly string[]): void => {
    if (known.includes(name)) return;
    const hint = suggestOrList(name, known);
    problems.push(`${document.place(path)}: unknown permission "${name}".${hint}`);
  };
  const known = knownPermissions(config.apis);

  config.apis?.forEach(({ permission }, index) => {
    const [family = ""] = permission.split(".");
    if (BUILT_IN.includes(family)) check(["apis", index, "permission"], permission, BUILT_IN);
  });
  config.deny?.forEach((name, index) => check(["deny", index], name, [...known, "all"]));
  config.allow?.forEach((rule, index) => {
    if (rule.permission !== undefined) {
      check(["allow", index, "permission"], rule.permission, [...known, SKIPPED]);
    }
    if (Object.keys(rule).length === 1) {
      const place = document.place(["allow", index]);
      problems.push(`${place}: an allow rule needs a package, file, function, api or permission.`);
    }
  });
  return problems;
}
