import path from "node:path";
import { now } from "../call/ambient.js";
import { leadsTo } from "./lead.js";

/** The way that a written path took. Only a scope with exceptions asks, so it is traced late. */
export class PathTrace {
  readonly #written: string;
  readonly #followLast: boolean;
  #turns: readonly string[] | undefined;

  constructor(written: string, followLast: boolean) {
    this.#written = written;
    this.#followLast = followLast;
  }

  /** Each link that it followed to `real`, and each directory that it left by `..`. */
  turns(real: string): readonly string[] {
    const written = this.#written;
    if (written === real || (!written.includes("..") && path.resolve(written) === real)) return [];
    if (this.#turns) return this.#turns;
    const turns = new Set<string>();
    now(leadsTo(true, written, this.#followLast, (turn) => turns.add(turn)));
    return (this.#turns = [...turns]);
  }
}
