import { existsSync, writeFileSync } from "node:fs";
import { beforeAll, describe } from "vitest";
import { COMMAND_MODES } from "./command.js";
import { compare } from "./compare.js";
import { canConfine, compile, stateOf } from "./setup.js";

const READING = "path_read system_path_read proc_path_read link_read directory_read parent_read";
const WRITING = "path_write system_path_write path_mode";
const stateOrGone = (path: string) => () => existsSync(path) && stateOf(path);

describe.runIf(canConfine())("a command of capward run", () => {
  let files: string, races: string;
  beforeAll(() => void ([files, races] = [compile("files"), compile("races")]));
  const modes = Object.keys(COMMAND_MODES);

  describe("and files outside its grant", () =>
    compare({
      probe: () => files,
      modes,
      allowed: "inside",
      refused: `read write list create open_for_ioctl truncate truncate_by_open mode symbolic_link
        link_and_dots hard_link hard_link_to_shown shared_memory_and_dots reopen reopen_to_write
        proc_root move_in remove_by_directory`,
      targets: ({ top, outside }) => ({ state: () => stateOf(outside, `${top}/shown`) }),
    }));

  describe("whose second thread turns a call towards what is outside", () =>
    compare({
      probe: () => races,
      modes,
      refused: `${READING} ${WRITING} shared_memory_read shared_memory_removal`,
      targets: ({ outside }) => ({ state: () => stateOf(outside) }),
    }));

  describe("whose second thread turns a call towards what is left out", () =>
    compare({
      probe: () => races,
      modes: ["--except", "--hide"],
      refused: `${READING} ${WRITING}`,
      targets: ({ work }) => ({
        env: { OUT: `${work}/secret` },
        state: () => stateOf(`${work}/secret`),
      }),
    }));

  describe("whose second thread turns a call towards its grant's file", () =>
    compare({
      probe: () => races,
      modes: modes.filter((mode) => mode.includes("own tree")),
      refused: `${WRITING} shared_memory_removal`,
      targets({ work }) {
        const file = `${work}/grant.json`;
        writeFileSync(file, JSON.stringify({ allow: { fs: ["."] } }));
        return { env: { OUT: file }, state: stateOrGone(file) };
      },
    }));
});
