import { testRoot } from "@capward/core/testing";
import { machine, state } from "@capward/typestate";
import { expect, test } from "vitest";

function shut(): any {
  return machine({ shut: state(), ajar: state(), gone: state() })
    .transition("open", { from: "shut", to: "ajar" })
    .transition("call", { from: "shut", to: "ajar", run: (_, code: () => undefined) => code() })
    .transition("wait", { from: "shut", to: "ajar", run: async () => undefined })
    .transition("choose", { from: "shut", to: ["ajar", "gone"], run: (_, next: never) => next })
    .transition("force", {
      from: "shut",
      to: "gone",
      requires: "fs.write",
      target: () => "the door",
    })
    .build({ initial: "shut", name: "door" })
    .create();
}

function thrownBy(action) {
  try {
    action(shut());
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

const [FORGED, CONSUMED, NO_SUCH] = ["ERR_CAP_FORGED", "ERR_CAP_CONSUMED", "ERR_CAP_TRANSITION"];

test.each<any>([
  ["an imitation", (door) => door.send.call({}, "open"), FORGED, /a handle of this machine/],
  [
    "a direct construction",
    (door) => new door.constructor({}, { state: "shut" }),
    FORGED,
    /a handle of this machine/,
  ],
  [
    "a spent handle",
    (door) => [door.send("open"), door.send("open")],
    CONSUMED,
    /"shut" handle of door.*was consumed/,
  ],
  [
    "a busy handle",
    (door) => door.send("call", () => door.send("open")),
    CONSUMED,
    /"shut" handle of door.*in the middle of a transition/,
  ],
  [
    "an unknown name",
    (door) => door.send("fly"),
    NO_SUCH,
    /door has no transition "fly" in the state "shut".*Allowed: "open", /,
  ],
  ["a step past the end", (door) => door.send("open").send("open"), NO_SUCH, /Allowed: none\./],
  ["a long name", (door) => door.send(`${"a".repeat(199)}zy`), NO_SUCH, /aaz" in the state/],
  // A list would turn into the name that it holds, if it were used as a key.
  ["a list for a name", (door) => door.send(["open"]), NO_SUCH, /that is not a string/],
  [
    "a list for a state",
    (door) => door.send("choose", { state: ["ajar"] }),
    NO_SUCH,
    /"choose" must return.*states "ajar", "gone"/,
  ],
])("the refusal of %s says why", (_, action, code, message) => {
  const error = thrownBy(action);
  expect(error).toMatchObject({ name: "CapError", code, message: expect.stringMatching(message) });
  expect([error.permission, error.target, "cause" in error]).toEqual([undefined, undefined, false]);
});

test("a missing permission is named, with the transition's target", () => {
  const error = thrownBy((door) => door.send("force", testRoot().grant("net")));
  expect(error).toMatchObject({
    code: "ERR_CAP_PERMISSION",
    permission: "fs.write",
    target: "the door",
  });
  expect(error).not.toHaveProperty("cause");
});

test.each<any>([
  ["has once returned a promise", ["call", () => Promise.resolve()]],
  ["is async", ["wait"]],
])("a transition that %s rejects, and throws no more", async (_, args) => {
  const door = shut();
  await door.send(...args);
  await expect(door.send(...args)).rejects.toMatchObject({ code: CONSUMED });
});

test("an async transition rejects an imitation", async () => {
  await expect(shut().send.call({}, "wait")).rejects.toMatchObject({ code: FORGED });
});

test("the next handle's data is what the transition returned, if it ran anything", () => {
  expect(shut().send("call", () => 7).data).toBe(7);
  const { state, data } = shut().send("open");
  expect([state, data]).toEqual(["ajar", undefined]);
});
