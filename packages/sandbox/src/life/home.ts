// Shows what is granted under the user's home in the private one, as symlinks. A link gives no
// access: whatever follows one is judged where it leads. Removing one leaves the real file alone.
import { mkdirSync, readdirSync, realpathSync, rmdirSync, statSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import type { Use } from "@capward/core";
import { at, child, linuxRules } from "@capward/std/internal";
import type { Tree } from "../policy/kernel-policy.js";
import type { Home } from "../serve/context.js";

/** Programs keep making entries in these, so each is a private directory unless it may be written. */
const SETTINGS = new Set([".config", ".local", ".local/share", ".local/state"]);
/** A program fails on a cache that it cannot write, so reading the whole home does not bring these. */
const CACHES = new Set([".cache", ".npm"]);

function orElse<T>(work: () => T, otherwise: T): T {
  try {
    return work();
  } catch {
    return otherwise;
  }
}

const contains = (root: string, path: string): boolean => linuxRules.contains(root, path);
const realOf = (path: string): string => orElse(() => realpathSync.native(path), path);
const isDirectory = (path: string): boolean => orElse(() => statSync(path).isDirectory(), false);

/** Call it before the child runs: it trusts the private directory to hold no link but its own. */
export function mirrorHome(
  home: string,
  privateDirectory: string,
  trees: readonly Tree[],
  use: Use,
): Home {
  const [real, top] = [realOf(home), `${privateDirectory}/home`];
  const standIns = new Set<string>();
  const allows = (permission: Tree["permission"], path: string): boolean =>
    trees.some((tree) => tree.permission === permission && contains(tree.root, path)) &&
    at({ real: path, written: path, failure: undefined }, [permission]).every((access) =>
      use.allows(access),
    );
  const namesTowardsGrants = (directory: string): string[] =>
    trees.flatMap(({ root }) =>
      root !== directory && contains(directory, root)
        ? root.slice(directory.length).split("/").filter(Boolean).slice(0, 1)
        : [],
    );

  function link(place: string, target: string): void {
    mkdirSync(dirname(place), { recursive: true, mode: 0o700 });
    symlinkSync(target, place);
  }

  function fill(relative: string, directory: string, above: readonly string[]): void {
    // A listing also finds the symlinks by which people keep their settings in a repository.
    const isListed = relative === "" || SETTINGS.has(relative);
    const listed = isListed ? orElse(() => readdirSync(directory), []) : [];
    for (const name of new Set([...listed, ...namesTowardsGrants(directory)])) {
      const below = relative === "" ? name : `${relative}/${name}`;
      const [place, target] = [`${top}/${below}`, realOf(child(directory, name))];
      const isNamed = trees.some(({ root }) => root === target);
      const staysPrivate = SETTINGS.has(below) || (CACHES.has(below) && !isNamed);
      const leadsToGrant = namesTowardsGrants(target).length > 0;
      if (allows("fs.write", target)) {
        link(place, target);
        if (!isDirectory(target)) standIns.add(place);
      } else if (allows("fs.read", target) && !staysPrivate) link(place, target);
      else if ((leadsToGrant || SETTINGS.has(below)) && !above.includes(target))
        fill(below, target, [...above, target]);
    }
  }

  if (allows("fs.write", real)) {
    rmdirSync(top);
    symlinkSync(real, top);
  } else fill("", real, [real]);
  return { real, standIns };
}
