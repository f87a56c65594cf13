import type { Answer, Attempt, Engine } from "./answer.js";
import { Workers } from "./workers.js";

/** Gives each request to Z3, to the explorer, or to both. */
export class Engines {
  readonly #workers = { z3: new Workers("z3"), explorer: new Workers("explorer") };
  readonly #choice: Engine | "auto";
  readonly #headStartMs: number;

  constructor(choice: Engine | "auto", headStartMs: number) {
    this.#choice = choice;
    this.#headStartMs = headStartMs;
  }

  async answer(config: string, signal: AbortSignal): Promise<Answer> {
    const engine = this.#choice;
    if (engine === "auto") return this.#race(config, signal);
    return { ...(await this.#workers[engine].run(config, signal)), engine };
  }

  close(): void {
    this.#workers.z3.close();
    this.#workers.explorer.close();
  }

  /** The explorer joins when Z3 gives up or has used its head start. The first verdict wins. */
  async #race(config: string, outer: AbortSignal): Promise<Answer> {
    const over = new AbortController();
    const signal = AbortSignal.any([outer, over.signal]);
    const run = async (engine: Engine, onStart?: () => void): Promise<Attempt> => {
      const attempt = await this.#workers[engine].run(config, signal, onStart);
      if (isFinal(attempt)) over.abort("the explorer was quicker");
      return attempt;
    };
    let exploring: Promise<Attempt> | undefined;
    let timer: NodeJS.Timeout | undefined;
    const explore = (): Promise<Attempt> => (exploring ??= run("explorer"));

    const z3 = await run("z3", () => {
      timer = setTimeout(() => void explore(), this.#headStartMs);
    });
    clearTimeout(timer);
    if (z3.verdict !== "unknown" || isFinal(z3)) return { ...z3, engine: "z3" };
    const explorer = await explore();
    const answer = { ...explorer, engine: "explorer", passedOver: z3.cause } as const;
    if (answer.verdict !== "unknown" || isFinal(answer) || answer.cause === z3.cause) return answer;
    return { ...answer, cause: `Z3: ${z3.cause}; the explorer: ${answer.cause}` };
  }
}

/** A fault in the spec or the request is not for another engine to overrule. */
function isFinal(attempt: Attempt): boolean {
  return attempt.verdict !== "unknown" || attempt.reason === "error";
}
