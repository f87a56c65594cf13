import fc from "fast-check";
import type { Edge } from "../graph/graph.js";
import { showCommand } from "../report/describe.js";
import { mix } from "../run/picks.js";
import type { WalkModel } from "./start-walk.js";

/**
 * Stands for a ranking of all commands, and runs the best that the current state offers. So it is
 * never skipped, and mostly stays the same command when shrinking deletes earlier ones, which an
 * index into the state's edges would not.
 */
class RankedCommand implements fc.AsyncCommand<WalkModel, unknown> {
  #shown = "(not run)";

  constructor(
    readonly ranking: number,
    readonly changesState: boolean,
    readonly picks: number,
  ) {}

  check({ graph, state }: WalkModel): boolean {
    return graph.outgoing(state()).length > 0;
  }

  async run({ graph, state, take }: WalkModel): Promise<void> {
    const all = graph.outgoing(state());
    const moving = this.changesState ? all.filter((edge) => edge.to !== edge.from) : [];
    const rank = (edge: Edge): number => mix(this.ranking, graph.command(edge));
    const edge = (moving.length > 0 ? moving : all).reduce((a, b) => (rank(b) > rank(a) ? b : a));
    this.#shown = showCommand(graph, edge);
    await take(edge, this.picks);
  }

  // Each run gets its own copy, or a later shrinking attempt would rewrite what this one shows.
  [fc.cloneMethod](): RankedCommand {
    return new RankedCommand(this.ranking, this.changesState, this.picks);
  }

  toString(): string {
    return this.#shown;
  }
}

export function positive(name: string, value: number): number {
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new RangeError(`${name} must be a positive integer, not ${value}`);
}

/**
 * fast-check commands that walk whichever graph `startWalk` was given. Half of them prefer an edge
 * that changes the state, because most edges tend to be refusals.
 * @example fc.asyncProperty(graphCommands(), async (commands) => { ... }); // see startWalk
 */
export function graphCommands({ maxSteps = 30 }: { readonly maxSteps?: number } = {}): fc.Arbitrary<
  Iterable<fc.AsyncCommand<WalkModel, unknown>>
> {
  const command = fc
    .tuple(fc.noShrink(fc.noBias(fc.nat())), fc.noShrink(fc.boolean()), pickSeeds)
    .map(([ranking, changesState, picks]) => new RankedCommand(ranking, changesState, picks));
  return fc.commands([command], { maxCommands: positive("maxSteps", maxSteps), size: "max" });
}

/** Only 0, all first spellings, is simpler than another seed, so shrinking tries nothing else. */
export const pickSeeds: fc.Arbitrary<number> = fc
  .tuple(fc.integer({ min: 0, max: 7 }), fc.noShrink(fc.noBias(fc.nat())))
  .map(([varied, seed]) => (varied === 0 ? 0 : seed));
