// The worker's end of `first-file/bundled.ts`.
import { CapError, type Cap } from "@capward/core";
import { reportChildrenTo } from "./children/report.js";
import { VERSION, type Handover } from "./parcel.js";
import { claimBase, unpack } from "./unpack.js";

interface Waiting {
  readonly version: string;
  /** Gives up the claim on the root. It works once. */
  release(): Handover;
}

/** The capabilities that a bundled program has left for this worker, if there are any. */
export function adopt(): Map<string, Cap> | undefined {
  const waiting = Reflect.get(globalThis, Symbol.for("capward.handover")) as Waiting | undefined;
  if (!waiting) return undefined;
  // Another release could overlook part of a scope's data, and so allow more.
  if (waiting.version !== VERSION) {
    throw new CapError(
      "ERR_CAP_NOT_SENDABLE",
      `This worker has Capward ${VERSION}, and the program that started it has ${waiting.version}. Build both with the same release.`,
    );
  }
  const { parcel, wards } = waiting.release();
  const base = claimBase();
  reportChildrenTo(wards);
  return unpack(base, parcel, new Map());
}
