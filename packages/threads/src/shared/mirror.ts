// What a revocation or an approval says now, in memory that every thread reads on each use.
import type { Refusal, Restriction } from "@capward/core";

const CODES = [undefined, "ERR_CAP_REVOKED", "ERR_CAP_UNAPPROVED"] as const;
const STATUS = 0;
const LENGTH = 1;
const HEADER_BYTES = 8;
const REASON_BYTES = 1024;

const { load, notify, store } = Atomics;
const { waitAsync } = Atomics as unknown as {
  waitAsync: (cells: Int32Array, index: number, value: number) => { value: unknown };
};

export function newMirror(): SharedArrayBuffer {
  return new SharedArrayBuffer(HEADER_BYTES + REASON_BYTES);
}

export function publish(memory: SharedArrayBuffer, refusal: Refusal | undefined): void {
  const header = new Int32Array(memory, 0, 2);
  if (refusal) store(header, LENGTH, Buffer.from(memory, HEADER_BYTES).write(refusal.reason));
  store(header, STATUS, refusal ? (refusal.code === "ERR_CAP_REVOKED" ? 1 : 2) : 0);
  notify(header, STATUS);
}

export function isRevoked(memory: SharedArrayBuffer): boolean {
  return CODES[load(new Int32Array(memory, 0, 2), STATUS)] === "ERR_CAP_REVOKED";
}

export function following(
  memory: SharedArrayBuffer,
): Pick<Restriction, "check" | "watch" | "portable"> {
  const header = new Int32Array(memory, 0, 2);
  let onChange: (() => void) | undefined;
  let waiting = false;
  return {
    portable: { kind: "mirror", memory },
    check() {
      const code = CODES[load(header, STATUS)];
      return (
        code && { code, reason: Buffer.from(memory, HEADER_BYTES, load(header, LENGTH)).toString() }
      );
    },
    // A wait cannot be cancelled, so one serves for good. It does not keep the thread alive.
    watch(recheck) {
      onChange = recheck;
      if (!waiting)
        void Promise.resolve(waitAsync(header, STATUS, 0).value).then(() => onChange?.());
      waiting = true;
      return () => (onChange = undefined);
    },
  };
}
