import { closeSync, openSync, readFileSync } from "node:fs";
import { beforeAll, describe } from "vitest";
import { file } from "@capward/std";
import { compare } from "./compare.js";
import { bystander, canConfine, compile } from "./setup.js";
import { root } from "./modes.mjs";

describe.runIf(canConfine())("a confined program and processes outside its sandbox", () => {
  let probe: string;
  beforeAll(() => void (probe = compile("processes")));

  compare({
    probe: () => probe,
    allowed: "own_child",
    refused: `signal signal_to_thread signal_to_group signal_queued signal_by_descriptor limit
      priority priority_of_group disk_priority scheduler affinity proc_variables proc_descriptor
      proc_directory proc_score owner_variables tag_removed other_terminal_resized`,
    mayBeAbsent: "ptrace memory descriptor_taken proc_memory typing typing_with_high_bits",
    async targets({ outside, env }) {
      const fd = openSync(env.OUT, "r");
      const options = { cwd: outside, detached: true, stdio: ["pipe", "pipe", "pipe", fd] };
      const { pid, line: OTHER_TERMINAL } = await bystander(probe, ["terminal"], options);
      closeSync(fd);
      const { line: TERMINAL } = await bystander(probe, ["terminal"]);
      const read = (name: string) => readFileSync(`/proc/${pid}/${name}`, "latin1");
      return {
        env: { PID: pid, OWNER: process.pid, TERMINAL, OTHER_TERMINAL },
        grants: [root.grant("fs").within(file(TERMINAL))],
        state: () => ({ limits: read("limits"), niceness: read("stat").split(" ")[18] }),
      };
    },
  });
});
