import disk from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Driver, Pick } from "@capward/conformance";
import { CapError, combine, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { dir, subdir } from "@capward/std";
import { linuxRules, macRules, windowsRules } from "@capward/std/internal";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { entry as row } from "../../core/drivers/shared/table.js";
import { callEitherForm } from "./files/forms.js";

interface System {
  readonly top: string;
  readonly entry: string;
  cap: Cap<"fs">;
}

const SPELT = new Map<string, unknown>([
  ["<255 bytes>", "a".repeat(255)],
  ["<256 bytes>", "a".repeat(256)],
  ["<128 letters of 2 bytes>", "é".repeat(128)],
  ["<emoji>", "\u{1F600}"],
  ["<NUL>", "a\0b"],
  ["<newline>", "a\nb"],
  ["<high surrogate>", "a\uD800"],
  ["<low surrogate>", "a\uDC80"],
  ["<undefined>", undefined],
  ["<number>", 1],
  ["<array>", ["a"]],
  ["<Buffer>", Buffer.from("a")],
]);

const files = testRoot().grant("fs");
const placeOf = (top: string, owner: string): string =>
  owner === "outside" ? join(top, owner) : join(top, "base", owner);

function furnish(top: string, owner: string): void {
  disk.mkdirSync(placeOf(top, owner), { recursive: true });
  disk.writeFileSync(join(placeOf(top, owner), "note"), owner);
}

/** The holder also has a directory of its own, from which to bring a link. */
function scoped(top: string, pick: Pick): Cap<"fs"> {
  const options = pick([undefined, { except: ["**/.env", "*.pem"] }]);
  const own = files.within(subdir(join(top, pick(["base", "alias"])), "a", options));
  return pick([false, true]) ? own : combine(own, files.within(dir(join(top, "spare"))));
}

async function call(name: string, args: unknown[], pick: Pick): Promise<unknown> {
  try {
    const value = await callEitherForm(name, args, pick);
    return typeof value === "string" ? { tag: "Note", value } : "Done";
  } catch (error) {
    return error instanceof CapError ? refusal(error) : "Failed";
  }
}

export const walks = 20;

export default {
  start(_, pick) {
    const top = disk.realpathSync(disk.mkdtempSync(join(tmpdir(), "capward-subdirs-")));
    for (const owner of ["b", "outside"]) furnish(top, owner);
    disk.symlinkSync("base", join(top, "alias"));
    disk.mkdirSync(join(top, "spare"));
    disk.symlinkSync(placeOf(top, "b"), join(top, "spare", "link"));
    return { top, entry: placeOf(top, "a"), cap: scoped(top, pick) };
  },
  actions: {
    Plant({ top, entry }, found: string) {
      disk.rmSync(entry, { recursive: true, force: true });
      if (found === "a") furnish(top, found);
      else if (found !== "nothing") disk.symlinkSync(placeOf(top, found), entry);
      return "Done";
    },
    Make(system, _: unknown, pick: Pick) {
      system.cap = scoped(system.top, pick);
      return "Done";
    },
    Read: ({ cap, entry }, _: unknown, pick: Pick) =>
      call("readFile", [cap, join(entry, "note"), "utf8"], pick),
    Write: ({ cap, entry }, _: unknown, pick: Pick) =>
      call("writeFile", [cap, join(entry, "note"), "a"], pick),
    async Mkdir({ top, cap, entry }, _: unknown, pick: Pick) {
      const outcome = await call("mkdir", [cap, entry], pick);
      if (outcome === "Done") furnish(top, "a");
      return outcome;
    },
    Remove: ({ cap, entry }, _: unknown, pick: Pick) =>
      call("rm", [cap, entry, { recursive: true, force: true }], pick),
    Relink({ top, cap, entry }, how: string, pick: Pick) {
      const source = how === "symlink" ? "b" : join(top, "spare", "link");
      return call(how, [cap, source, entry], pick);
    },
    Name({ top }, { system, name }: { system: string; name: string }) {
      const given = SPELT.has(name) ? SPELT.get(name) : name;
      const rules = row({ linux: linuxRules, mac: macRules, windows: windowsRules }, system);
      // Another system's rule is a function of text, which can be asked here.
      if (system !== "linux" && typeof given === "string")
        return rules.isEntryName(given) ? "Done" : "BadArgument";
      try {
        subdir(top, given as string);
        return "Done";
      } catch (error) {
        return refusal(error);
      }
    },
  },
  observe({ top, entry }) {
    for (const owner of ["b", "outside"])
      if (disk.readFileSync(join(placeOf(top, owner), "note"), "utf8") !== owner)
        throw new Error(`the note of ${owner} was changed`);
    const found = disk.lstatSync(entry, { throwIfNoEntry: false });
    return { entry: found ? disk.readFileSync(join(entry, "note"), "utf8") : "nothing" };
  },
  stop: ({ top }) => disk.rmSync(top, { recursive: true }),
  outcomes: ["Done", "Note", "Failed", "OutOfScope", "BadArgument"],
} satisfies Driver<System>;
