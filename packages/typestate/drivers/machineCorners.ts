import { testRoot } from "@capward/core/testing";
import { machine, state } from "@capward/typestate";
import { tableDriver } from "../../core/drivers/shared/table.js";

interface Loose {
  readonly state: string;
  readonly data: unknown;
  send(name: unknown, ...args: unknown[]): Loose;
}

function shut(): Loose {
  const door = machine({ shut: state(), ajar: state(), gone: state() })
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
    .build({ initial: "shut", name: "door" });
  return door.create() as never;
}

/** How the second use of a handle is refused. */
async function twice(name: string, ...args: unknown[]): Promise<string> {
  const handle = shut();
  await Promise.resolve(handle.send(name, ...args));
  const second = Promise.resolve(handle.send(name, ...args));
  return second.then(
    () => "a handle",
    () => "a rejection",
  );
}

export const walks = 5;

export default tableDriver({
  forged: () => shut().send.call({}, "open"),
  constructed: () => Reflect.construct(shut().constructor, [{}, { state: "shut" }]) as unknown,
  spent() {
    const handle = shut();
    handle.send("open");
    handle.send("open");
  },
  busy() {
    const handle = shut();
    handle.send("call", () => handle.send("open"));
  },
  unknown: () => shut().send("fly"),
  atTheEnd: () => shut().send("open").send("open"),
  longName: () => shut().send(`${"a".repeat(199)}zy`),
  listForName: () => shut().send(["open"]),
  listForState: () => shut().send("choose", { state: ["ajar"] }),
  lacking: () => shut().send("force", testRoot().grant("net")),
  refusedAfterPromise: () => twice("call", () => Promise.resolve()),
  refusedWhenAsync: () => twice("wait"),
  forgedWhenAsync: () => Promise.resolve(shut().send.call({}, "wait")).catch(() => "a rejection"),
  result: () => shut().send("call", () => 7).data,
  nothingToRun() {
    const { state, data } = shut().send("open");
    return [state, data];
  },
});
