import { lstatSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Driver, Pick } from "@capward/conformance";
import { defineScope, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { dir } from "@capward/std";
import { callEitherForm } from "./files/forms.js";
import { spell } from "./files/spellings.js";
import { plant, survey, uproot, type Path, type Tree } from "./files/tree.js";
import { refusal } from "../../core/drivers/shared/outcome.js";

type Operation =
  | { tag: "Read" | "Write" | "Unlink" | "Mkdir"; value: Path }
  | { tag: "Symlink"; value: { path: Path; target: Path } }
  | { tag: "Rename"; value: { source: Path; destination: Path } };
type Outcome = string | { tag: "Content" | "Failed"; value: unknown };

interface Swap {
  readonly place: Path;
  readonly target: Path;
}

interface System {
  readonly top: string;
  readonly cap: Cap<"fs">;
}

/** The operation's name, and its arguments after the capability. */
function asCall(top: string, { tag, value }: Operation, pick: Pick): [string, ...unknown[]] {
  const written = (path: Path): unknown => spell(top, path, pick);
  switch (tag) {
    case "Read":
      return ["readFile", written(value), "utf8"];
    case "Write":
      return ["writeFile", written(value), "written"];
    case "Unlink":
      return ["unlink", written(value)];
    case "Mkdir":
      return ["mkdir", written(value)];
    case "Symlink":
      return ["symlink", join(top, ...value.target), written(value.path)];
    case "Rename":
      return ["rename", written(value.source), written(value.destination)];
  }
}

async function call({ top, cap }: System, operation: Operation, pick: Pick): Promise<Outcome> {
  const [name, ...args] = asCall(top, operation, pick);
  try {
    const value = await callEitherForm(name, [cap, ...args], pick);
    return value === undefined ? "Done" : { tag: "Content", value };
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    return syscall === undefined ? refusal(error) : { tag: "Failed", value: code };
  }
}

function interfere({ top }: System, { place, target }: Swap): string {
  const at = join(top, ...place);
  if (lstatSync(at, { throwIfNoEntry: false })) renameSync(at, join(top, "app", "aside"));
  symlinkSync(join(top, ...target), at);
  return "Done";
}

/** A scope on top of `dir` is asked after `dir` and before the act, so the swap happens there. */
async function race(
  system: System,
  { operation, swap }: { operation: Operation; swap: Swap },
  pick: Pick,
): Promise<Outcome> {
  let swapped = false;
  const swapOnce = (): boolean => {
    if (!swapped) interfere(system, swap);
    return (swapped = true);
  };
  const cap = system.cap.within(defineScope("fs", swapOnce));
  const outcome = await call({ ...system, cap }, operation, pick);
  if (!swapped && outcome !== "OutOfScope") throw new Error("the call did not ask every scope");
  swapOnce();
  return outcome;
}

export default {
  start(initial, pick) {
    const top = plant(initial["tree"] as Tree);
    const exception = pick(["keys/private", join(top, "app", "keys", "private")]);
    const scope = dir(spell(top, ["app"], pick), { except: [exception] });
    return { top, cap: testRoot().grant("fs").within(scope) };
  },
  actions: { Call: call, Interfere: interfere, Race: race },
  observe: ({ top }) => ({ tree: survey(top) }),
  stop: ({ top }) => uproot(top),
  outcomes: ["Done", "Content", "Failed", "OutOfScope"],
} satisfies Driver<System>;
