import { join, relative } from "node:path";
import type { Driver, Pick } from "@capward/conformance";
import type { Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { dir } from "@capward/std";
import { callEitherForm } from "./files/forms.js";
import { spell } from "./files/spellings.js";
import { plant, survey, uproot, type Path, type Tree } from "./files/tree.js";
import { refusal } from "../../core/drivers/shared/outcome.js";

type Outcome = string | { tag: "Content"; value: unknown };

interface System {
  readonly top: string;
  readonly cap: Cap<"fs">;
}

interface Ends {
  readonly source: Path;
  readonly destination: Path;
}

async function call(name: string, args: unknown[], pick: Pick): Promise<Outcome> {
  try {
    const value = await callEitherForm(name, args, pick);
    return value === undefined ? "Done" : { tag: "Content", value };
  } catch (error) {
    return refusal(error);
  }
}

/** Most spellings would take a `..` out before the call saw it. */
function spellRoute(top: string, path: Path, pick: Pick): unknown {
  if (!path.includes("..")) return spell(top, path, pick);
  return [pick([top, relative(process.cwd(), top)]), ...path].join("/");
}

function carrying(name: string, ...options: unknown[]) {
  return ({ top, cap }: System, { source, destination }: Ends, pick: Pick): Promise<Outcome> => {
    // Node's cp takes no Buffer.
    const written = (path: Path): unknown =>
      name === "cp" ? join(top, ...path) : spell(top, path, pick);
    return call(name, [cap, written(source), written(destination), ...options], pick);
  };
}

export default {
  start(initial, pick) {
    const top = plant(initial["tree"] as Tree);
    const except = [
      "keys",
      "**/.env",
      pick(["certs/*.pem", "/certs/*.pem", "./certs/*.pem", join(top, "certs", "*.pem")]),
      "a/*/b",
      pick(["tmp*/", "**/tmp*/"]),
    ];
    return { top, cap: testRoot().grant("fs").within(dir(top, { except })) };
  },
  actions: {
    Read: ({ top, cap }: System, path: Path, pick: Pick) =>
      call("readFile", [cap, spellRoute(top, path, pick), "utf8"], pick),
    Remove: ({ top, cap }: System, path: Path, pick: Pick) =>
      call("rm", [cap, spell(top, path, pick), { recursive: true }], pick),
    Rename: carrying("rename"),
    Copy: carrying("cp", { recursive: true }),
    HardLink: carrying("link"),
  },
  observe: ({ top }) => ({ tree: survey(top) }),
  stop: ({ top }) => uproot(top),
  outcomes: ["Done", "Content", "OutOfScope"],
} satisfies Driver<System>;
