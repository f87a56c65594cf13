import { join } from "node:path";
import type { Driver, Pick } from "@capward/conformance";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { dir } from "@capward/std";
import { LIVES, type Opener, type Resource } from "./files/lives.js";
import { isHeld, quiet } from "./files/quiet.js";
import { plant, uproot } from "./files/tree.js";
import { bounded } from "./net/loopback.js";
import { untyped } from "../../core/drivers/shared/untyped.js";

interface System {
  readonly top: string;
  readonly open: Opener;
  readonly hasListener: boolean;
  readonly end: () => void;
  readonly endCode: string;
  readonly seen: { looksWhole: boolean; heard: number; uncaught: number };
  readonly onUncaught: () => void;
  resource?: Resource;
}

interface Step {
  readonly act: "Open" | "Use" | "Finish" | "Close" | "Wait";
  readonly meanwhile: "Nothing" | "CapabilityEnds" | "HolderCloses";
}

const LIFETIME_MS = 3_600_000;

async function start(initial: Record<string, unknown>, pick: Pick): Promise<System> {
  const life = initial["life"] as { kind: keyof typeof LIVES; hasListener: boolean };
  const top = plant([[["file"], { tag: "File", value: "?".repeat(200_000) }]]);
  const granted = untyped(testRoot().grant("fs"));
  const revoker = revocable(pick([false, true]) ? untyped(granted.within(dir(top))) : granted);
  let now = 0;
  const timed = expiring(revoker.cap, { ms: LIFETIME_MS, clock: () => now });
  // No timer follows a custom clock: asking is what makes the capability read it.
  const expire = (): void => void ((now += LIFETIME_MS), timed.remaining());
  const endCode = pick(["ERR_CAP_REVOKED", "ERR_CAP_EXPIRED"]);
  const end = endCode === "ERR_CAP_REVOKED" ? (): void => revoker.revoke() : expire;
  const open = await LIVES[life.kind](timed.cap, join(top, "file"));
  const seen = { looksWhole: false, heard: 0, uncaught: 0 };
  const onUncaught = (): void => void (seen.uncaught += 1);
  process.on("uncaughtException", onUncaught);
  return { top, open, hasListener: life.hasListener, end, endCode, seen, onUncaught };
}

async function open(system: System): Promise<void> {
  const made = system.open();
  const resource = (system.resource = made instanceof Promise ? await made : made);
  const { seen } = system;
  for (const event of ["end", "finish"])
    resource.emitter?.on(event, () => (seen.looksWhole = true));
  if (system.hasListener) {
    // Any other error is one that the spec does not expect.
    resource.emitter?.on("error", ({ code }: NodeJS.ErrnoException) =>
      code === system.endCode ? seen.heard++ : seen.uncaught++,
    );
  }
  await resource.opened?.();
}

async function begin(system: System, act: Step["act"]): Promise<unknown> {
  if (act === "Open") return open(system);
  if (act === "Use") return system.resource?.use();
  if (act === "Finish") return system.resource?.finish?.();
  return act === "Close" ? system.resource?.close() : undefined;
}

export default {
  start,
  actions: {
    Do: (system, { act, meanwhile }: Step) => {
      const begun = begin(system, act);
      if (meanwhile === "CapabilityEnds") system.end();
      const closed = meanwhile === "HolderCloses" ? system.resource?.close() : undefined;
      return bounded("an answer", Promise.all([begun, closed])).then(
        () => "Done",
        (error: NodeJS.ErrnoException) => {
          if (error.code === system.endCode) return "Ended";
          if (error.code === "EBADF" || error.code === "ERR_DIR_CLOSED") return "Gone";
          throw error;
        },
      );
    },
  },
  observe: async ({ top, seen }) => {
    await quiet();
    return { seen: { ...seen, isHeld: isHeld(top) } };
  },
  stop: async ({ top, end, onUncaught }) => {
    end();
    await quiet();
    process.off("uncaughtException", onUncaught);
    uproot(top);
  },
  outcomes: ["Done", "Ended", "Gone"],
} satisfies Driver<System>;
