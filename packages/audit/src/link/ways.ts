import type { Effect } from "../analysis/verdict.js";
import { rank } from "../policy/risk.js";
import type { Callers } from "./callers.js";
import type { Guesses, GuessGroup } from "./guesses.js";

export interface Sink {
  readonly node: number;
  readonly effect: Effect;
}

/** Most packages hold these somewhere, in a polyfill or a logger, so a guess at them tells nothing. */
export const mayGuess = (permission: string): boolean =>
  !/^(env\.read|eval|storage(\..*)?)$/.test(permission);

/** The shortest ways to the APIs of one permission. A way takes a guess only if there is no other. */
export class Ways {
  /** For each node: the next on its way, itself if it uses the API, or -1. */
  readonly #next: Int32Array;
  readonly #effects = new Map<number, Effect>();
  readonly #guessed = new Set<number>();
  /** The first member of each group that has a way. */
  readonly through = new Map<GuessGroup, number>();

  constructor(sinks: readonly Sink[], callers: Callers, guesses: Guesses) {
    const next = (this.#next = new Int32Array(callers.nodes).fill(-1));
    let queue: number[] = [];
    for (const { node, effect } of sinks.toSorted(
      (a, b) => rank(b.effect.risk) - rank(a.effect.risk),
    )) {
      if (this.#effects.has(node)) continue;
      this.#effects.set(node, effect);
      next[node] = node;
      queue.push(node);
    }
    callers.spread(queue, next);
    if (!mayGuess(sinks[0]?.effect.permission ?? "")) return;
    while (queue.length > 0) {
      queue = this.#guess(queue, guesses);
      callers.spread(queue, next);
      for (const node of queue) this.#guessed.add(node);
    }
  }

  #guess(reached: readonly number[], guesses: Guesses): number[] {
    const queue: number[] = [];
    for (const node of reached) {
      for (const group of guesses.groupsWith(node)) {
        if (this.through.has(group)) continue;
        this.through.set(group, node);
        for (const caller of group.callers) {
          if (this.#next[caller] !== -1) continue;
          this.#next[caller] = node;
          queue.push(caller);
        }
      }
    }
    return queue;
  }

  has(node: number): boolean {
    return this.#next[node] !== -1;
  }

  isGuess(node: number): boolean {
    return this.#guessed.has(node);
  }

  /** `start` must have a way. */
  from(start: number): { nodes: number[]; effect: Effect } {
    const nodes: number[] = [];
    for (let node = start; ; node = this.#next[node] ?? node) {
      nodes.push(node);
      const effect = this.#effects.get(node);
      if (effect) return { nodes, effect };
    }
  }
}
