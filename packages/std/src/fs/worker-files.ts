import { CapError, defineScope, type Scope } from "@capward/core";
import { emptyList } from "@capward/core/internal";
import { recipe } from "../recipe.js";
import { admitsPath, admitsReal, areaOfScope } from "./path-scope.js";
import type { Area } from "./paths/area.js";

/**
 * The files from which a worker may start: those that some `dir`, `file` or `subdir` among `places`
 * admits. It judges the first file alone, and not what that file imports.
 *
 * @example
 * const plugins = root.grant("process.thread").within(workerFiles(dir("./plugins")));
 */
export function workerFiles(...places: readonly Scope<"fs">[]): Scope<"process.thread"> {
  if (places.length === 0) throw emptyList("workerFiles", "at least one dir, file or subdir");
  const areas = places.map((place) => {
    const area = areaOfScope(place);
    if (area) return area;
    const wanted = "a scope made by dir(), file() or subdir()";
    throw CapError.argument("Each argument of workerFiles", wanted, place);
  });
  return workerScope(areas);
}

/** The real path that `startWorker` will load. Made-up facts can only add a reason to refuse. */
export function pinned(facts: unknown): string | undefined {
  return (facts as { pinEntry?: () => string | undefined } | undefined)?.pinEntry?.();
}

/** A scope from paths that are resolved already. A worker calls this to remake one. */
export function workerScope(areas: readonly Area[]): Scope<"process.thread"> {
  const names = areas.map(({ name }) => name).join(", ");
  return defineScope(
    "process.thread",
    (target, _permission, facts) => {
      const real = pinned(facts);
      return areas.some(
        (area) => (real === undefined || admitsReal(area, real)) && admitsPath(area, target),
      );
    },
    { name: `workerFiles(${names})`, recipe: recipe("workerScope", areas) },
  );
}
