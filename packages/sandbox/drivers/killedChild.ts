import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause, setImmediate as turn } from "node:timers/promises";
import type { Driver } from "@capward/conformance";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { dir, subprocess } from "@capward/std";

export { whyNot } from "./children/support.js";
export const walks = 1;

interface KilledChildRow {
  readonly place: string;
  readonly cause: string;
}
type ExecError = Partial<Record<"code" | "signal" | "stdout" | "stderr", string>>;

const CALLS = ["a", "b"];
const HOUR = 3_600_000;
/** Marks that it has written its name. Once told to, it writes what the file "more" holds. */
const SCRIPT = `printf $0; printf $0 >&2; : > $0
for i in $(seq 3000); do [ -s more ] && break; sleep 0.02; done; cat more`;

/** Gives `undefined` if a call ended before its child had written anything. */
async function stop(cwd: string, { place, cause }: KilledChildRow, ms: number): Promise<unknown> {
  const root = testRoot();
  const granted = combine(root.grant("process.spawn"), root.grant("fs").within(dir(cwd)));
  let now = 0;
  const { cap, remaining } = expiring(granted, { ms: HOUR, clock: () => now });
  const revoker = revocable(cap);
  const aborter = new AbortController();
  const timeout = cause === "timeout" ? ms : 0;
  const options = {
    cwd,
    timeout,
    signal: aborter.signal,
    maxBuffer: cause === "maxBuffer" ? 1 : 99,
  };
  const run = place === "sandbox" ? sandbox.execFile : subprocess.execFile;
  let isOver = false;
  const began = performance.now();
  const calls = CALLS.map((name) =>
    (run as typeof subprocess.execFile)(revoker.cap, "/bin/sh", ["-c", SCRIPT, name], options)
      .catch((error: unknown) => error)
      .finally(() => (isOver = true)),
  );
  const haveWritten = (): boolean => CALLS.every((name) => existsSync(join(cwd, name)));
  // oxlint-disable-next-line no-unmodified-loop-condition -- a call sets it as it settles
  while (!isOver && !haveWritten()) await pause(5);
  // The pipes were written before the marks, so one full turn of the loop reads them.
  await turn();
  await turn();
  const isEarly = isOver || (timeout > 0 && performance.now() - began >= timeout);

  if (cause === "revocation") revoker.revoke();
  if (cause === "expiry" || cause === "unseenExpiry") now = HOUR;
  if (cause === "expiry") remaining();
  if (cause === "signal") aborter.abort();
  if (cause === "unseenExpiry" || cause === "maxBuffer") writeFileSync(join(cwd, "more"), "late");
  const errors = (await Promise.all(calls)) as ExecError[];
  if (isEarly) return undefined;
  const reports = errors.map(({ code, signal, stdout, stderr }) => ({
    code: code ?? signal,
    stdout,
    stderr,
  }));
  return { tag: "Rejected", value: new Map(CALLS.map((name, i) => [name, reports[i]])) };
}

export default {
  start: () => mkdtempSync(join(tmpdir(), "capward-killed-")),
  actions: {
    async Stop(top, row: KilledChildRow) {
      // On a busy machine the timeout may come before the child is up.
      for (let ms = 500; ms <= 32_000; ms *= 4) {
        const outcome = await stop(mkdtempSync(join(top, "try-")), row, ms);
        if (outcome) return outcome;
      }
      throw new Error("the children ended before they had written");
    },
  },
  stop: (top) => rmSync(top, { recursive: true }),
  outcomes: ["Rejected"],
} satisfies Driver<string>;
