// Keeps one replayer going, and starts another when a mutant has crashed, hung or spoilt it.
import { fork } from "node:child_process";
import { DRIVER_FLAGS } from "../replay/processes.js";
import { ownTime } from "./own-time.js";
const PERIOD_MS = 200;
/** What loading a driver and its packages may add to a limit. */
const LOADING_MS = 4000;
export class Lane {
    #start;
    #loaded = new Set();
    #child;
    /** Drivers make their files in `scratch`, so that what a killed replayer leaves can be removed. */
    constructor(sandbox, scratch, cells) {
        this.#start = () => fork(new URL("./replayer.js", import.meta.url), [String(cells)], {
            cwd: sandbox,
            env: { ...process.env, TMPDIR: scratch },
            execArgv: [...DRIVER_FLAGS, "--max-semi-space-size=32"],
            stdio: ["ignore", "ignore", "ignore", "ipc"],
        });
    }
    replay(request, limitMs) {
        const child = (this.#child ??= this.#start().on("error", () => undefined));
        if (request.isFresh || !this.#loaded.has(request.slice.spec))
            limitMs += LOADING_MS;
        if (!request.isFresh)
            this.#loaded.add(request.slice.spec);
        const elapsed = ownTime(child.pid ?? NaN, PERIOD_MS);
        return new Promise((resolve) => {
            const finish = (outcome) => {
                clearInterval(timer);
                child.off("message", finish).off("exit", crash);
                if (outcome.lost)
                    this.close();
                resolve(outcome);
            };
            const lose = (lost) => finish({ lost, failure: lost, ms: 0, reached: [], loaded: [] });
            const crash = () => lose("crash");
            const timer = setInterval(() => elapsed() > limitMs && lose("time-out"), PERIOD_MS);
            child.on("message", finish).on("exit", crash);
            child.send(request, (error) => error && this.#child === child && crash());
        });
    }
    close() {
        this.#child?.kill("SIGKILL");
        this.#child = undefined;
        this.#loaded.clear();
    }
}
/** Gives each item to the next lane that is free. */
export async function share(lanes, items, work) {
    const queue = items.values();
    await Promise.all(lanes.map(async (lane) => {
        for (const item of queue)
            await work(lane, item);
    }));
}
