import type { PGlite } from "@electric-sql/pglite";
import { outside } from "./timers.js";

type Result = { rows: unknown[] };

interface Request {
  readonly run: () => Promise<Result>;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: Error) => void;
  result?: Result;
}

/** What a node takes for its database. Polls, trades and notifications wait here for a step. */
export class Link {
  /** The statements that were sent and not yet answered, by the name of their function. */
  readonly underWay = new Map<string, Request>();
  /** How many statements have reached the database. */
  runs = 0;
  readonly #database: PGlite;
  readonly #trades: Request[] = [];
  #hear: ((payload: string) => void) | undefined;
  #notice: string | undefined;
  #unlisten: (() => Promise<void>) | undefined;
  #onSend: (() => void) | undefined;

  constructor(database: PGlite) {
    this.#database = database;
  }

  query(text: string, values?: unknown[]): Promise<Result> {
    const run = (): Promise<Result> => {
      this.runs++;
      return outside(() => this.#database.query(text, values));
    };
    const name = /\.(poll|trade)\(/.exec(text)?.[1];
    if (name === undefined) return run();
    if (this.underWay.has(name)) throw new Error(`a second ${name} was sent at once`);
    return new Promise((resolve, reject) => {
      const request = { run, resolve, reject };
      this.underWay.set(name, request);
      if (name === "trade") this.#trades.push(request);
      this.#onSend?.();
    });
  }

  async listen(channel: string, hear: (payload: string) => void): Promise<() => Promise<void>> {
    this.#hear = hear;
    const keep = (payload: string): void => void (this.#notice = payload);
    this.#unlisten = await outside(() => this.#database.listen(channel, keep));
    return async () => void (this.#hear = undefined);
  }

  async sent(name: string): Promise<void> {
    while (!this.underWay.has(name)) await new Promise<void>((wake) => (this.#onSend = wake));
  }

  async arrive(name: string): Promise<void> {
    const request = this.#request(name);
    request.result = await request.run();
  }

  reply(name: string): void {
    const { result, resolve } = this.#request(name);
    if (!result) throw new Error(`the ${name} has not arrived`);
    this.underWay.delete(name);
    resolve(result);
  }

  cut(name: string): void {
    this.#request(name).reject(new Error("the connection was cut"));
    this.underWay.delete(name);
  }

  async repeatTrade(seq: number): Promise<void> {
    const request = this.#trades[seq - 1];
    if (!request) throw new Error(`trade ${seq} was never sent`);
    await request.run();
  }

  /** False if the database has sent no notification since the last. */
  notify(): boolean {
    const notice = this.#notice;
    this.#notice = undefined;
    if (notice !== undefined) this.#hear?.(notice);
    return notice !== undefined;
  }

  async close(): Promise<void> {
    await this.#unlisten?.();
  }

  #request(name: string): Request {
    const request = this.underWay.get(name);
    if (!request) throw new Error(`no ${name} is under way`);
    return request;
  }
}
