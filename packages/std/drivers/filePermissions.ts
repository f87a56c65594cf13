import { once } from "node:events";
import { constants, statSync, type FSWatcher, type ReadStream, type WriteStream } from "node:fs";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import { isDeepStrictEqual } from "node:util";
import type { Driver, Pick } from "@capward/conformance";
import type { Cap, Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { dir } from "@capward/std";
import { callEitherForm, operationNamed } from "./files/forms.js";
import { plant, survey, uproot, type Node, type Path } from "./files/tree.js";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { names, untyped } from "../../core/drivers/shared/untyped.js";

interface Attempt {
  readonly operation: { name: string; flag: string };
  readonly held: Set<Permission>;
  readonly scoped: boolean;
  readonly inside: readonly boolean[];
}

const TREE = ["inside", "outside"].flatMap((area): [Path, Node][] => [
  [[area], "Directory"],
  [[area, "empty"], "Directory"],
  [[area, "file"], { tag: "File", value: "text" }],
  [[area, "link"], { tag: "Link", value: [area, "file"] }],
]);

/** The entry on which each operation succeeds, where that is not "file". */
const SUBJECTS: Record<string, string> = {
  readdir: "empty",
  opendir: "empty",
  rmdir: "empty",
  readlink: "link",
  mkdir: "new",
  mkdtemp: "new",
  symlink: "new",
};

/** What each operation needs after its paths. */
const EXTRAS: Record<string, unknown[]> = {
  writeFile: ["more"],
  appendFile: ["more"],
  chmod: [0o700],
  utimes: [1, 1],
};

const NUMERIC_FLAGS: Record<string, number> = {
  O_TRUNC: constants.O_TRUNC,
  O_CREAT: constants.O_CREAT,
};

/** Runs the operation to its end, and closes what it opened. */
async function perform(cap: Cap, top: string, attempt: Attempt, pick: Pick): Promise<void> {
  const { name, flag: flagName } = attempt.operation;
  const flag = NUMERIC_FLAGS[flagName] ?? (flagName || undefined);
  const paths = attempt.inside.map((isInside, end) =>
    join(top, isInside ? "inside" : "outside", end === 0 ? (SUBJECTS[name] ?? "file") : "new"),
  );
  const args = [cap, ...(name === "symlink" ? ["file"] : []), ...paths, ...(EXTRAS[name] ?? [])];
  if (name === "watch") {
    const watcher = operationNamed(name)(...args) as FSWatcher;
    const closed = once(watcher, "close");
    watcher.close();
    await closed;
  } else if (name === "createReadStream") {
    await finished((operationNamed(name)(...args, { flags: flag }) as ReadStream).resume());
  } else if (name === "createWriteStream") {
    await finished((operationNamed(name)(...args) as WriteStream).end("more"));
  } else {
    if (flag !== undefined) args.push(name === "open" ? flag : { flag });
    const result = await callEitherForm(name, args, pick);
    if (name === "exists" && result !== true) throw new Error("exists missed a file");
    if (name === "open" || name === "opendir") {
      const opened = result as { close(): Promise<void> } | { closeSync(): void };
      if ("close" in opened) await opened.close();
      else opened.closeSync();
    }
  }
}

function capabilityFor({ held, scoped }: Attempt, top: string, pick: Pick): Cap {
  // No capability is empty, and none without a file permission can take a file scope.
  if (held.size === 0) return testRoot().grant("env.read");
  const granted = held.size === 2 ? pick([names(held), names(["fs"])]) : names(held);
  const cap = untyped(testRoot().grant(...granted));
  return scoped ? cap.within(dir(join(top, "inside"))) : cap;
}

/** The tree, and what a change of mode, times or links would show in. */
function snapshot(top: string): unknown {
  const stats = ["inside", "outside"].map((area) => statSync(join(top, area, "file")));
  return [survey(top), stats.map(({ mode, mtimeMs, nlink }) => [mode, mtimeMs, nlink])];
}

async function call(budget: number, attempt: Attempt, pick: Pick): Promise<unknown> {
  const top = plant(TREE);
  try {
    const before = snapshot(top);
    const { cap, remaining } = limited(capabilityFor(attempt, top, pick), { uses: budget });
    const tag = await perform(cap, top, attempt, pick).then(
      () => "Allowed",
      (error: NodeJS.ErrnoException) => {
        // Node opens with a flag that only writes, and then fails to read.
        const readsInVain = error.code === "EBADF" && /^[wa]$/.test(attempt.operation.flag);
        return readsInVain && error.syscall === "read" ? "Allowed" : refusal(error);
      },
    );
    if (tag !== "Allowed" && !isDeepStrictEqual(snapshot(top), before)) {
      throw new Error("a refused call changed a file");
    }
    return { tag, value: budget - remaining() };
  } finally {
    uproot(top);
  }
}

export default {
  start: (initial) => initial["budget"] as number,
  actions: { Call: call },
  outcomes: ["Allowed", "Lacking", "OutOfScope"],
} satisfies Driver<number>;
