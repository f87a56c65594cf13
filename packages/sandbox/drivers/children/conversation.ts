import type { ChildProcessWithoutNullStreams as Child } from "node:child_process";
import { createInterface } from "node:readline";

const EXIT_TIMEOUT_MS = 30_000;

/** A child that answers each line with a line. */
export interface Conversation {
  readonly closed: Promise<void>;
  ask(line: string): Promise<string>;
  /** Closes its input, at which it exits. */
  end(): Promise<void>;
}

/** Turns an event that never comes into a failure. */
export async function bounded<T>(what: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`gave up waiting for ${what}`)), EXIT_TIMEOUT_MS);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

export function converse(child: Child): Conversation {
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let complaints = "";
  child.stderr.on("data", (text: Buffer) => (complaints += text.toString()));
  for (const emitter of [child, child.stdin, child.stdout, child.stderr])
    emitter.on("error", (error: Error) => (complaints += error.message));
  const closed = new Promise<void>((resolve) => child.once("close", () => resolve()));
  return {
    closed,
    async ask(line) {
      child.stdin.write(`${line}\n`);
      const answer = await bounded(`an answer to ${line}`, lines.next());
      if (answer.done) throw new Error(`the child ended without an answer: ${complaints}`);
      return answer.value;
    },
    end() {
      child.stdin.end();
      return bounded("the child to close", closed);
    },
  };
}
