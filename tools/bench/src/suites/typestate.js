import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { machine, state } from "capward";
import { createActor, createMachine } from "xstate";
import { race, ratio } from "../measure.js";
const [STATES, TRANSITIONS] = [50, 200];
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
/** Seconds to typecheck a large machine, and a walk through it. A type error fails the run. */
function typecheck() {
    const each = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("");
    const program = `import { machine, state, type HandleOf } from "capward";
const Large = machine({${each(STATES, (i) => `s${i}: state<{ n${i}: number }>(),`)}})
${each(TRANSITIONS, (i) => {
        const [from, to] = [i % STATES, (i + 1 + Math.floor(i / STATES)) % STATES];
        return `.transition("t${i}", { from: "s${from}", to: "s${to}", run: (data, by: number) => ({ n${to}: data.n${from} + by }) })\n`;
    })}.build({ initial: "s0" });
export const end: number = Large.create({ n0: 0 })${each(STATES, (i) => `.t${i}(1)`)}.data.n0;
export const sent = (any: HandleOf<typeof Large>, name: string): HandleOf<typeof Large> => any.send(name);
// @ts-expect-error
Large.create({ n0: 0 }).t1(1);
`;
    mkdirSync(here("../../build"), { recursive: true });
    const file = here("../../build/large-machine.ts");
    writeFileSync(file, program);
    const flags = [
        "--ignoreConfig",
        "--noEmit",
        "--strict",
        "--skipLibCheck",
        "--module",
        "nodenext",
        "--types",
        "node",
    ];
    const start = performance.now();
    execFileSync(process.execPath, [here("../../../../node_modules/typescript/bin/tsc"), ...flags, file], { stdio: ["ignore", 2, 2] });
    const value = (performance.now() - start) / 1000;
    return {
        name: `Typechecking ${STATES} states and ${TRANSITIONS} transitions`,
        detail: "TypeScript 7, start-up included, no errors",
        value,
        unit: "s",
    };
}
export default async function suite() {
    const Light = machine({ off: state(), on: state() })
        .transition("switchOn", { from: "off", to: "on" })
        .transition("switchOff", { from: "on", to: "off" })
        .build({ initial: "off" });
    let light = Light.create();
    const actor = createActor(createMachine({
        initial: "off",
        states: { off: { on: { switchOn: "on" } }, on: { on: { switchOff: "off" } } },
    })).start();
    const times = await race({
        transition: (count) => {
            for (let i = 0; i < count; i += 2)
                light = light.switchOn().switchOff();
        },
        "XState send": (count) => {
            for (let i = 0; i < count; i += 2) {
                actor.send({ type: "switchOn" });
                actor.send({ type: "switchOff" });
            }
        },
    }, 50_000);
    return [
        ratio("XState's `send` against a transition", times, "XState send", "transition", {
            atLeast: 30,
        }),
        typecheck(),
    ];
}
