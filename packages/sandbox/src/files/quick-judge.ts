// Judges a read by a real name with a few searches of text. Most commands end before the engine has
// optimised the capability's own judgement, which until then costs as much as the system calls.
import type { Access } from "@capward/core";
import { at, child, READ, roughlyExcluded } from "@capward/std/internal";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { isAmong } from "../policy/system-paths.js";
import type { Context } from "../serve/context.js";

const NO_TURNS = { turns: (): string[] => [] };

export class ReadJudging {
  readonly kernelReadsMore: boolean;
  /** The trees that were charged for at the start. Each allows all below it but its exclusions. */
  readonly #trees: readonly { readonly top: string; isNear(real: string): boolean }[];
  /** The last directory that was found to lie outside the system's. */
  #directory = "";

  constructor({ trees, kernelReadsMore }: Pick<KernelPolicy, "trees" | "kernelReadsMore">) {
    this.kernelReadsMore = kernelReadsMore;
    this.#trees = trees
      .filter(
        (tree) => tree.permission === "fs.read" && tree.isWhole && tree.judgedBy !== "supervisor",
      )
      .map(({ root, exclusions }) => ({
        top: child(root, ""),
        isNear: roughlyExcluded(exclusions),
      }));
  }

  isSystem({ systemPaths: { readable } }: Context, real: string): boolean {
    const directory = real.slice(0, real.lastIndexOf("/"));
    if (directory !== this.#directory && isAmong(readable, directory)) return true;
    this.#directory = directory;
    return readable.has(real);
  }

  allows({ use }: Context, real: string): boolean {
    if (this.#trees.some((tree) => real.startsWith(tree.top) && !tree.isNear(real))) return true;
    const spot = { real, written: real, failure: undefined, trace: NO_TURNS };
    return use.allows(at(spot, READ)[0] as Access);
  }
}
