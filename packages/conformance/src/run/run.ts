import type { Driver, Pick } from "../driver.js";
import type { Arrival, Edge, Graph } from "../graph/graph.js";
import { FormatError } from "../itf/format-error.js";
import { toPlain } from "../plain/to-plain.js";
import { compareOutcome, compareState } from "./compare.js";
import type { Failure, History, Move, Problem } from "./failure.js";
import { pickIndex, type Picks } from "./picks.js";

/** One system, from `start` to `stop`, kept in step with a place in the graph. */
export class Run<System> implements History {
  readonly picks: number[] = [];
  readonly moves: Move[] = [];
  failure: Failure | undefined;
  started: { readonly system: System } | undefined;
  #source: Picks = 0;
  #picked = this.picks;

  constructor(
    readonly driver: Driver<System>,
    readonly graph: Graph,
    readonly initial: Arrival,
  ) {}

  get at(): Arrival {
    return this.moves.at(-1)?.edge ?? this.initial;
  }

  // One function for the whole run: a driver may keep the one that `start` got.
  readonly #pick: Pick = <T>(spellings: readonly T[]): T => {
    if (spellings.length === 0) throw new RangeError("pick needs at least one spelling");
    const index = pickIndex(this.#source, this.#picked.length, spellings.length);
    this.#picked.push(index);
    return spellings[index] as T;
  };

  variables(): Record<string, unknown> {
    const values = Object.entries(this.graph.variables(this.at));
    return Object.fromEntries(values.map(([name, v]) => [name, toPlain(v)]));
  }

  async start(picks: Picks): Promise<void> {
    this.#source = picks;
    const variables = this.variables();
    let where = "start";
    try {
      const system = await this.driver.start(variables, this.#pick);
      this.started = { system };
      if (!this.driver.observe) return;
      where = "observe";
      const seen = await this.driver.observe(system, this.#pick);
      this.#fail(compareState(this.graph, this.initial, seen));
    } catch (error) {
      this.#threw(where, error);
    }
  }

  /** Executes the command that the `allowed` edges share, and follows the first that matches. */
  async step(allowed: readonly Edge[], picks: Picks): Promise<void> {
    const [planned] = allowed;
    if (!planned || !this.started || this.failure) return;
    const { driver, graph } = this;
    const { system } = this.started;
    const { action, args, outcome } = graph.parts.attempt(planned);
    this.#source = picks;
    const move = { edge: planned, picks: (this.#picked = []) };
    this.moves.push(move);
    if (!Object.hasOwn(driver.actions, action)) {
      const known = Object.keys(driver.actions).join(", ");
      const message = `unknown action "${action}"; the driver has ${known}`;
      return this.#fail({ kind: "misuse", message });
    }
    let where = action;
    try {
      let actual = driver.actions[action]?.(system, toPlain(args) as never, this.#pick);
      if (isThenable(actual)) actual = await actual;
      const follow = (edges: readonly Edge[], compare: (edge: Edge) => Problem | undefined) => {
        const problems = edges.map(compare);
        const matching = edges.filter((_, index) => !problems[index]);
        if (matching[0]) move.edge = matching[0];
        else this.#fail(problems[0], edges.length - 1);
        return matching;
      };
      const matching = follow(allowed, (edge) => compareOutcome(graph, edge, actual));
      if (matching.length === 0) return;
      where = "observe";
      let seen = driver.observe ? driver.observe(system, this.#pick) : undefined;
      if (isThenable(seen)) seen = await seen;
      if (driver.observe) follow(matching, (edge) => compareState(graph, edge, seen));
      if (outcome === undefined && Object.keys(seen ?? {}).length === 0) {
        const message =
          "nothing was compared: the step has no outcome and observe gave no variable";
        this.#fail({ kind: "misuse", message });
      }
    } catch (error) {
      this.#threw(where, error);
    }
  }

  async stop(): Promise<void> {
    const { started } = this;
    this.started = undefined;
    try {
      if (started) await this.driver.stop?.(started.system);
    } catch (error) {
      this.#threw("stop", error);
    }
  }

  #threw(where: string, error: unknown): void {
    // States are decoded on first use; a bad one is the file's fault and not the driver's.
    if (error instanceof FormatError) throw error;
    this.#fail({ kind: "threw", where, error });
  }

  #fail(problem: Problem | undefined, alternatives = 0): void {
    const { initial, picks, moves } = this;
    if (problem) this.failure ??= { initial, picks, moves, problem, alternatives };
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === "function";
}
