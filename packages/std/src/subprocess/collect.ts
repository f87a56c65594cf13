import type { Readable } from "node:stream";
import { launch } from "./launch-unchecked.js";
import type { Plan } from "./plan.js";

interface Output {
  stdout: string | Buffer;
  stderr: string | Buffer;
}

function rangeError(code: string, message: string): RangeError {
  return Object.assign(new RangeError(message), { code });
}

/** Runs a child to its end as Node's `execFile` does. That one is no use here: it drops `argv0`. */
export function collect(plan: Plan, start: typeof launch = launch): Promise<Output> {
  const { encoding = "utf8", maxBuffer = 1024 * 1024, killSignal, timeout } = plan.options;
  if (typeof maxBuffer !== "number" || !(maxBuffer >= 0)) {
    throw rangeError("ERR_OUT_OF_RANGE", '"options.maxBuffer" must be a positive number.');
  }
  const child = start({ ...plan, options: { ...plan.options, stdio: "pipe" } });
  const cmd = [plan.written, ...plan.args].join(" ");
  let failure: Error | undefined;

  const closePipes = (): void => {
    child.stdout?.destroy();
    child.stderr?.destroy();
  };
  const gather = (name: string, stream: Readable | null): (() => string | Buffer) => {
    const chunks: Buffer[] = [];
    let size = 0;
    stream?.on("data", (chunk: Buffer) => {
      // An ending can come to light late, and the error must carry nothing that was read after it.
      if (plan.use.ended()) return;
      chunks.push(chunk);
      size += chunk.length;
      if (size <= maxBuffer) return;
      const message = `${name} maxBuffer length exceeded`;
      failure ??= rangeError("ERR_CHILD_PROCESS_STDIO_MAXBUFFER", message);
      closePipes();
      child.kill(killSignal as NodeJS.Signals | undefined);
    });
    return () => {
      const bytes = Buffer.concat(chunks, Math.min(size, Math.floor(maxBuffer)));
      const isText = typeof encoding === "string" && Buffer.isEncoding(encoding);
      return isText ? bytes.toString(encoding) : bytes;
    };
  };
  const stdout = gather("stdout", child.stdout);
  const stderr = gather("stderr", child.stderr);
  // The caller has no way to write, so a program that reads would wait for ever.
  child.stdin?.on("error", () => {}).end();
  // `spawn` kills the child at the timeout. A grandchild may hold the pipes, even after the child's exit.
  let isLate = false;
  const giveUp = (): void => {
    isLate = true;
    closePipes();
  };
  const timer =
    typeof timeout === "number" && timeout > 0 ? setTimeout(giveUp, timeout) : undefined;

  return new Promise((resolve, reject) => {
    child.on("error", (error) => {
      failure ??= error;
      clearTimeout(timer);
      closePipes();
      if (error.name !== "AbortError") return;
      reject(Object.assign(error, { cmd, stdout: stdout(), stderr: stderr() }));
    });
    child.once("close", (code, signal) => {
      clearTimeout(timer);
      const output = { stdout: stdout(), stderr: stderr() };
      // Each call of `ended` makes a new error, so no other holder sees this output.
      const ending = plan.use.ended();
      if (ending) return reject(Object.assign(ending, { cmd }, output));
      if (!failure && code === 0) return resolve(output);
      failure ??= Object.assign(new Error(`Command failed: ${cmd}\n${output.stderr.toString()}`), {
        code,
        killed: child.killed || isLate,
        signal,
      });
      reject(Object.assign(failure, { cmd }, output));
    });
  });
}
