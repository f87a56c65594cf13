// A linter's or bundler's config imports presets, which import thousands of files that the program
// never loads. So a config is followed into the packages that it names, and not into theirs.
import { posix } from "node:path";
import type { SourceFile } from "../project/types.js";

/** How a file of a dependency is read. Of two ways to it, the greater counts. */
export const NOT_READ = 0;
export const FOR_A_CONFIG = 1;
export const IN_FULL = 2;
export type Depth = typeof NOT_READ | typeof FOR_A_CONFIG | typeof IN_FULL;

const CONFIG = /^(.+\.config|\..+rc)\.[cm]?[jt]s$/;

/** Only at the top of a package: `src/app.config.ts` is usually the program itself. */
export function depthOfOwn({ file, owner }: SourceFile): Depth {
  const isConfig = posix.dirname(file) === owner.directory && CONFIG.test(posix.basename(file));
  return isConfig ? FOR_A_CONFIG : IN_FULL;
}

/** The depth that an import by `from`, which is read at `depth`, gives to a dependency's file. */
export function depthBehind(from: SourceFile, depth: Depth, to: SourceFile): Depth {
  const isFurther = !from.owner.isProject && from.owner !== to.owner;
  return depth === FOR_A_CONFIG && isFurther ? NOT_READ : depth;
}
