// Law 6, as far as types go: the wrong order does not compile.
import { expectAssignable, expectNotAssignable, expectType } from "tsd";
import { z } from "zod";
import type { Cap } from "@capward/core";
import { machine, state, type HandleOf } from "@capward/typestate";

const declared = machine({
  locked: state(),
  open: state<{ by: string }>(),
  jammed: state(z.number()),
});
const Door = declared
  .transition("unlock", { from: "locked", to: "open", run: (_, by: string) => ({ by }) })
  .transition("lock", { from: ["open", "jammed"], to: "locked" })
  .transition("force", {
    from: "locked",
    to: ["open", "jammed"],
    requires: "fs.write",
    run: async (_, _cap, hard: boolean) =>
      hard ? { state: "jammed", data: 1 } : { state: "open", data: { by: "force" } },
  })
  .build({ initial: "locked" });

const locked = Door.create();
const open = locked.unlock("night shift");
expectType<"open">(open.state);
expectType<string>(open.data.by);
expectType<"locked">(open.lock().state);
// @ts-expect-error not a transition of this state
locked.lock();
// @ts-expect-error nor this
open.unlock("again");
// @ts-expect-error the wrong argument
locked.unlock(1);
// @ts-expect-error a handle cannot be edited
open.state = "open";

declare const writer: Cap<"fs">;
declare const reader: Cap<"fs.read">;
expectType<"open" | "jammed">((await locked.force(writer, true)).state);
// @ts-expect-error the wrong capability
void locked.force(reader, true);
// @ts-expect-error none
void locked.force(true);

expectAssignable<HandleOf<typeof Door, "open">>(open);
expectNotAssignable<HandleOf<typeof Door, "open">>(locked);
expectNotAssignable<HandleOf<typeof Door, "open">>({ ...open });

declare const current: HandleOf<typeof Door>;
declare const event: string;
if (current.state === "jammed") expectType<number>(current.data);
// @ts-expect-error not until it is narrowed
current.lock();
expectType<"open">(current.send("unlock", "x").state);
expectAssignable<HandleOf<typeof Door>>(await current.send(event));
// @ts-expect-error the wrong argument
current.send("unlock", 1);

declared.transition("go", { from: "open", to: "jammed", run: ({ by }) => by.length });
// @ts-expect-error an unknown source
declared.transition("go", { from: "ajar", to: "locked" });
// @ts-expect-error an unknown target
declared.transition("go", { from: "open", to: "ajar" });
// @ts-expect-error the wrong data
declared.transition("go", { from: "open", to: "jammed", run: () => "text" });
// @ts-expect-error no data
declared.transition("go", { from: "open", to: "jammed" });
declared.transition("go", { from: "open", to: ["locked"], run: () => ({ state: "locked" }) });
// @ts-expect-error an undeclared choice
declared.transition("go", { from: "open", to: ["jammed"], run: () => ({ state: "locked" }) });
declared.build({ initial: "open" }).create({ by: "me" });
// @ts-expect-error no data for the initial state
declared.build({ initial: "open" }).create();
// @ts-expect-error an unknown initial state
declared.build({ initial: "ajar" });

expectAssignable<Promise<HandleOf<typeof Door>>>(
  Door.restore({}, { open: z.object({ by: z.string() }) }),
);
// @ts-expect-error a state with data needs a schema
void Door.restore({});
// @ts-expect-error of the right type
void Door.restore({}, { open: z.string() });
