import { answerTo } from "../../src/scan/answer.js";

/** Takes the place of `src/scan/pool.ts`: the same answers, with no child process. */
export class Pool {
  failure = new Promise(() => {});
  #custom;

  constructor(custom) {
    this.#custom = custom;
  }

  async analyse(request) {
    // A child's answer comes as JSON, which loses what is not plain data.
    return JSON.parse(JSON.stringify(answerTo(request, this.#custom)));
  }

  async close() {}
}
