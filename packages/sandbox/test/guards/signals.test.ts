import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { sandbox } from "@capward/sandbox";
import { file } from "@capward/std";
import { compare } from "./compare.js";
import { bystander, canConfine, compile, makeFiles, outcomesOf } from "./setup.js";
import { capFor, MAIN_MODES, root } from "./modes.mjs";

/** Whether a bystander, which blocks every signal, has been sent one. */
const wasSignalled = (pid: string) =>
  /^(SigPnd|ShdPnd):\s*0*[1-9a-f]/m.test(readFileSync(`/proc/${pid}/status`, "latin1"));

describe.runIf(canConfine())("a confined program's signals", () => {
  let probe: string;
  beforeAll(() => void (probe = compile("signals")));

  compare({
    probe: () => probe,
    modes: MAIN_MODES,
    allowed: `member_kill member_tkill member_tgkill member_queue member_queue_to_thread
      member_group member_gone own_shared_group named_shared_group own_group_stopped`,
    refused: `kill kill_with_high_bits existence group tkill tgkill queue queue_to_thread
      by_descriptor`,
    async targets() {
      const { line: PID } = await bystander(probe, ["bystander"]);
      return { env: { PID }, state: () => wasSignalled(PID) };
    },
  });

  test.for([
    "owner",
    "owner_extended",
    "owner_by_ioctl",
    "group_by_ioctl",
    "terminal_by_flag",
    "terminal_by_ioctl",
  ])("the kernel sends none to an outsider for %s", async (attempt) => {
    const { work } = makeFiles();
    async function run(isConfined: boolean) {
      const [PID, TERMINAL] = (await bystander(probe, ["foreground"])).line.split(" ");
      const options = { cwd: work, env: { PID, TERMINAL } };
      const terminal = root.grant("fs").within(file(TERMINAL!));
      const cap = capFor("Landlock alone", work, [dirname(probe)], terminal);
      await outcomesOf(
        isConfined
          ? sandbox.spawn(cap, probe, [attempt], options)
          : spawn(probe, [attempt], options),
      );
      return PID!;
    }
    const [confined, free] = [await run(true), await run(false)];
    await vi.waitFor(() => expect(wasSignalled(free)).toBe(true), 30_000);
    expect(wasSignalled(confined)).toBe(false);
  });
});
