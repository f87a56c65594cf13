import { defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { machine, state } from "../../src/index.js";

const door = (options = {}): any =>
  machine({ locked: state(), open: state(z.object({ by: z.string() })) })
    .transition("unlock", { from: "locked", to: "open", run: (_, by: string) => ({ by }) })
    .transition("lock", { from: "open", to: "locked" })
    .build({ initial: "locked", name: "Door", ...options });
const refused = (code, text = "") =>
  expect.objectContaining({ code, message: expect.stringContaining(text) });

test("a handle carries data, has only its own transitions, and lists them when refused", () => {
  const open = door().create().unlock("night shift");
  expect([open.state, open.data, "lock" in open, "unlock" in open, Object.isFrozen(open)]).toEqual([
    "open",
    { by: "night shift" },
    true,
    false,
    true,
  ]);
  for (const name of ["unlock", "constructor", "__proto__", 3])
    expect(() => open.send(name)).toThrow(refused("ERR_CAP_TRANSITION", 'Allowed: "lock".'));
});

test("a transition that calls back finds its handle busy", () => {
  const Loop: any = machine({ a: state() })
    .transition("go", { from: "a", to: "a", run: (_, again: () => void) => again() })
    .build({ initial: "a" });
  const handle = Loop.create();
  expect(() => handle.go(() => handle.go(() => {}))).toThrow(
    refused("ERR_CAP_CONSUMED", "in the middle"),
  );
  expect(Loop.isLive(handle)).toBe(true);
});

test("a scoped capability is asked about the transition's target", () => {
  const File = machine({ named: state<string>(), gone: state() })
    .transition("remove", {
      from: "named",
      to: "gone",
      requires: "fs.write",
      target: (name) => name,
    })
    .build({ initial: "named" });
  const cap = testRoot()
    .grant("fs")
    .within(defineScope("fs", (name) => name === "mine"));
  expect(File.create("mine").remove(cap).state).toBe("gone");
  expect(() => File.create("other").remove(cap)).toThrow(refused("ERR_CAP_SCOPE"));
});

const ab = { from: "a", to: "b" };
test.each<any>([
  ['one of the states "a", "b"; got "c"', [["go", { from: "a", to: "c" }]]],
  [
    "duplicate",
    [
      ["go", ab],
      ["go", { from: "b", to: "a" }],
    ],
  ],
  ["twice", [["go", { from: ["a", "a"], to: "b" }]]],
  ['unreachable from "a": "b"', [["go", { from: "b", to: "a" }]]],
  ["names no state", [["go", { from: [], to: "b" }]]],
  ['got "then"', [["then", ab]]],
  ["needs a run", [["go", { from: "a", to: ["a", "b"] }]]],
  ["fs.raed", [["go", { ...ab, requires: "fs.raed" }]]],
  ["initial must be", [["go", ab]], "c"],
])("building fails with: %s", (text, transitions, initial = "a") => {
  const builder = transitions.reduce(
    (b, [name, t]) => b.transition(name, t),
    machine({ a: state(), b: state() }),
  );
  expect(() => builder.build({ initial })).toThrow(refused("ERR_CAP_ARGUMENT", text));
});

describe("snapshots", () => {
  // The first format, as users have stored it.
  const stored = {
    format: "capward-machine",
    formatVersion: 1,
    machine: "Door",
    version: 1,
    state: "open",
    data: { by: "me" },
  };

  test("keep their format, and restore to a live handle", async () => {
    const Door = door();
    expect(Door.snapshot(Door.create().unlock("me"))).toEqual(stored);
    expect((await Door.restore(stored)).lock().state).toBe("locked");
  });

  test.each<any>([
    [{ data: { by: 1 } }, "data.by"],
    [{ data: undefined }, "data:"],
    [{ state: "ajar" }, "ajar"],
    [{ state: "locked" }, "no schema"],
    [{ machine: "Gate" }, "Gate"],
    [{ version: 2 }, "1 or earlier"],
    [{ formatVersion: 2 }, "newer Capward"],
    [{ format: undefined }, "snapshot() made"],
  ])("with %j are refused", async (change, text) => {
    await expect(door().restore({ ...stored, ...change })).rejects.toEqual(
      refused("ERR_CAP_ARGUMENT", text),
    );
  });

  test("of an older version are migrated, then validated", async () => {
    await expect(door({ version: 2 }).restore(stored)).rejects.toThrow("no migrate option");
    const migrating = (by) =>
      door({ version: 2, migrate: (old) => ({ state: old.state, data: { by } }) }).restore(stored);
    expect((await migrating("moved")).data).toEqual({ by: "moved" });
    await expect(migrating(1)).rejects.toThrow("data.by");
  });

  test("take an async schema that is given to restore", async () => {
    const Count = machine({ counting: state<number>() }).build({ initial: "counting" });
    const schemas = { counting: z.number().refine(async (n) => n > 0) };
    expect((await Count.restore(Count.snapshot(Count.create(1)), schemas)).data).toBe(1);
    await expect(Count.restore(Count.snapshot(Count.create(0)), schemas)).rejects.toThrow(
      "Cannot restore",
    );
  });
});

test("the diagram shows each transition, and names stay text", () => {
  expect(door().toMermaid()).toBe(
    'stateDiagram-v2\n  state "locked" as s0\n  state "open" as s1\n  [*] --> s0\n  s0 --> s1: unlock\n  s1 --> s0: lock\n',
  );
  const odd = '"\n<b>;';
  const diagram = machine({ [odd]: state() })
    .transition(odd, { from: odd, to: odd })
    .build({ initial: odd })
    .toMermaid();
  expect(diagram).toContain("s0 --> s0: #34;#10;#60;b#62;#59;\n");
  expect(diagram).not.toContain("<b>");
});
