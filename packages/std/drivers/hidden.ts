import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Driver, Pick } from "@capward/conformance";
import { callEitherForm } from "./files/forms.js";
import { spell } from "./files/spellings.js";
import { plant, survey, uproot } from "./files/tree.js";
import { capabilityFor, TREE, type Row } from "./hidden/table.js";

/** A table has no order to vary. */
export const walks = 10;

async function perform(top: string, { grant, attempt }: Row, pick: Pick): Promise<unknown> {
  const cap = capabilityFor(top, grant);
  const path = spell(top, attempt.value, pick);
  const call = (name: string, ...args: unknown[]) => callEitherForm(name, [cap, ...args], pick);
  const changed = (): string => "Changed";
  switch (attempt.tag) {
    case "Read":
      return { tag: "Saw", value: String(await call("readFile", path, "utf8")).split("/") };
    case "Stat":
      return call(pick(["stat", "access", "realpath"]), path).then(() => "Found");
    case "ListNames":
      return { tag: "Names", value: new Set((await call("readdir", path)) as string[]) };
    case "Write":
      return call(pick(["writeFile", "appendFile"]), path, "written").then(changed);
    case "Remove":
      return call("rm", path, { recursive: true, force: true }).then(changed);
    case "Rename":
      return call("rename", path, join(top, "new")).then(changed);
    case "Link":
      return call("link", path, join(top, "new")).then(changed);
    case "Replace":
      return call("rename", join(top, "a"), path).then(changed);
  }
}

function failure(error: unknown): string {
  const { code } = error as { code?: string };
  if (code === "ENOENT") return "Absent";
  if (code === "ERR_CAP_SCOPE") return "Refused";
  throw error;
}

export default {
  start: () => ({ top: plant(TREE) }),
  actions: {
    async Try(system: { top: string }, row: Row, pick: Pick) {
      const { top } = system;
      const before = survey(top);
      const outcome = await perform(top, row, pick).catch(failure);
      const isChanged = !isDeepStrictEqual(survey(top), before);
      if (isChanged) {
        uproot(top);
        system.top = plant(TREE);
      }
      if (isChanged === (outcome === "Changed")) return outcome;
      throw new Error(`The disk ${isChanged ? "changed" : "did not change"}`, { cause: outcome });
    },
  },
  stop: ({ top }) => uproot(top),
  outcomes: ["Saw", "Found", "Names", "Changed", "Absent", "Refused"],
} satisfies Driver<{ top: string }>;
