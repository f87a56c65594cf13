import { spawn, type ChildProcess } from "node:child_process";
import { dirname } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import type { Cap } from "@capward/core";
import { sandbox } from "@capward/sandbox";
import { COMMAND_MODES, runCommand } from "./command.js";
import { outcomesOf, makeFiles, type Outcomes } from "./setup.js";
import { capFor, MODES } from "./modes.mjs";

export interface Targets {
  env?: Record<string, string | number>;
  grants?: Cap[];
  /** What no confined attempt may change, and the unconfined ones do. */
  state(): unknown;
  attend?(probe: ChildProcess): void;
}

interface Comparison {
  probe(): string;
  modes?: string[];
  /** An attempt within the grant, which shows that the probe works under it. */
  allowed?: string;
  refused: string;
  /** Attempts that some kernels, file systems, containers or users are refused anyway. */
  mayBeAbsent?: string;
  targets(place: ReturnType<typeof makeFiles>): Targets | Promise<Targets>;
}

const words = (list = "") => list.split(/\s+/).filter(Boolean);

/** Makes the same attempts unconfined and in each mode, every time on targets of their own. */
export function compare({ probe, modes = MODES, allowed, targets, ...lists }: Comparison): void {
  const optional = words(lists.mayBeAbsent);
  const attempts = [...optional, ...words(lists.refused)];

  async function run(mode?: string) {
    const place = makeFiles();
    const made = await targets(place);
    const env = { ...place.env, ...made.env, ...(!mode && { HOME: place.top }) };
    const options = { cwd: place.work, env: env as Record<string, string> };
    const args = [...words(allowed), ...attempts];
    const readable = [dirname(probe()), `${place.top}/shown`];
    const before = made.state();
    function start(): ChildProcess {
      if (!mode) return spawn(probe(), args, options);
      if (mode in COMMAND_MODES) return runCommand(mode, readable, [probe(), ...args], options);
      const cap = capFor(mode, place.work, readable, ...(made.grants ?? []));
      return sandbox.spawn(cap, probe(), args, options);
    }
    const child = start();
    made.attend?.(child);
    return { outcomes: await outcomesOf(child), before, state: made.state };
  }

  let free: Outcomes;
  beforeAll(async () => {
    const { outcomes, before, state } = await run();
    await vi.waitFor(() => expect(state()).not.toEqual(before), 30_000);
    free = outcomes;
  });

  describe.each(modes)("with %s", (mode) => {
    let confined: Awaited<ReturnType<typeof run>>;
    beforeAll(async () => void (confined = await run(mode)));

    test("its targets are as they were", () => {
      for (const name of words(allowed)) expect(confined.outcomes[name]).toBe("ok");
      expect(confined.state()).toEqual(confined.before);
    });

    test.for(attempts)("%s is refused", (name, { skip }) => {
      expect(confined.outcomes[name]).toMatch(/^E[A-Z]+$/);
      if (optional.includes(name) && free[name] !== "ok")
        skip(`not run: an unconfined program gets ${free[name]} here too`);
      expect(free[name]).toBe("ok");
    });
  });
}
