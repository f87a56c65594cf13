import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  readCatalog,
  readJson,
  type Instance,
  type InstanceResult,
  type Layout,
  type ReplayResult,
  type SpecResult,
} from "../../index.js";
import type { Law } from "../../laws/laws.js";

/** An instance as its spec declares it today, with what the last run found, if anything. */
export interface Check extends Instance {
  readonly spec: string;
  /** The path of its model. */
  readonly source: string;
  readonly found: InstanceResult | undefined;
  readonly replayed: number | undefined;
}

export function readChecks(layout: Layout): Check[] {
  return readCatalog(layout).flatMap(({ name: spec, source, instances }) => {
    const result = readJson<SpecResult>(layout.result(spec));
    if (
      result !== undefined &&
      (result?.format !== "capward-spec-result" || result.version !== 1)
    ) {
      throw new Error(`${layout.result(spec)} is not a version 1 spec result; run npm run verify`);
    }
    const replay = readJson<ReplayResult>(layout.replay(spec));
    return instances.map((instance) => {
      // A result for other tags says nothing about these.
      const found = result?.instances?.find((other) => tagsOf(other) === tagsOf(instance));
      const replayed = replay?.instances?.[instance.module]?.replayed;
      return {
        ...instance,
        spec,
        source,
        found,
        replayed: found && typeof replayed === "number" ? replayed : undefined,
      };
    });
  });
}

export function sourceOf(spec: string, checks: readonly Check[]): string {
  return checks.find((check) => check.spec === spec)?.source ?? `the spec ${spec}`;
}

function tagsOf({ module, kind, invariants, bounds }: Instance): string {
  return JSON.stringify([module, kind, invariants, bounds]);
}

export function hasPassed({ kind, found, replayed }: Check): boolean {
  if (kind === "simulates") return found !== undefined;
  if (kind === "violates") return found?.counterexample !== undefined;
  return replayed !== undefined && replayed === found?.transitions;
}

/** The checks that name one of a law's invariants. Throws if an invariant is gone or unchecked. */
export function checksOf(law: Law, checks: readonly Check[], layout: Layout): Check[] {
  const chosen = Object.entries(law.invariants).flatMap(([spec, names]) =>
    names.flatMap((name) => {
      const source = sourceOf(spec, checks);
      const file = join(layout.root, source);
      const definition = new RegExp(`^\\s*(val|invariant)\\s+${name}\\b`, "m");
      if (!existsSync(file) || !definition.test(readFileSync(file, "utf8"))) {
        throw new Error(`"${law.title}" names ${name}, which ${source} does not define`);
      }
      const naming = checks.filter(
        (check) => check.spec === spec && check.invariants.includes(name),
      );
      for (const kind of ["holds", "violates"]) {
        if (!naming.some((check) => check.kind === kind)) {
          throw new Error(`"${law.title}" needs a @${kind} ${name} in ${source}`);
        }
      }
      return naming;
    }),
  );
  return checks.filter((check) => chosen.includes(check));
}
