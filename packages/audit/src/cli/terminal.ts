import { hasCode } from "../config/input-error.js";
import { plain } from "../formats/index.js";

/** Resolves once the text has left the process, so that exiting cannot cut it short. */
function write(stream: NodeJS.WriteStream, text: string): Promise<void> {
  // The callback gets the error too. Without a listener, the event would end the process.
  if (stream.listenerCount("error") === 0) stream.on("error", () => {});
  if (text === "" || stream.destroyed) return Promise.resolve();
  return new Promise((resolve, reject) => {
    // A reader that has had enough, such as `head`, does not change the verdict.
    stream.write(text, (error) => (!error || hasCode(error, "EPIPE") ? resolve() : reject(error)));
  });
}

export function print(text: string): Promise<void> {
  return write(process.stdout, text);
}

/** Lines that may hold names from scanned code, made safe for a terminal. */
export function asLines(lines: readonly string[]): string {
  return lines.map((line) => `${plain(line)}\n`).join("");
}

export function tell(lines: readonly string[]): Promise<void> {
  return write(process.stderr, asLines(lines));
}

export function wantsColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return process.stdout.isTTY && TERM !== "dumb";
}

export interface Progress {
  readonly update: (done: number, total: number) => void;
  readonly end: () => void;
}

const ERASE_LINE = "\r\x1b[K";
const REDRAW_MS = 80;

export function progress(quiet: boolean): Progress {
  let isLive = !quiet && process.stderr.isTTY && process.env["TERM"] !== "dumb";
  let drawnAt: number | undefined;
  return {
    update(done, total) {
      if (!isLive || (drawnAt !== undefined && performance.now() - drawnAt < REDRAW_MS)) return;
      drawnAt = performance.now();
      process.stderr.write(`${ERASE_LINE}Reading files: ${done} of ${total}`);
    },
    end() {
      if (isLive && drawnAt !== undefined) process.stderr.write(ERASE_LINE);
      isLive = false;
    },
  };
}
