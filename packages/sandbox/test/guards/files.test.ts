import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { beforeAll, describe } from "vitest";
import { compare } from "./compare.js";
import { canConfine, compile, stateOf, temporary } from "./setup.js";
import { MAIN_MODES } from "./modes.mjs";

describe.runIf(canConfine())("a confined program", () => {
  let probe: string;
  beforeAll(() => void (probe = compile("files")));

  describe("and files outside its grant", () => {
    compare({
      probe: () => probe,
      allowed: "inside",
      refused: `read write list create openat2 open_for_ioctl openat2_for_ioctl truncate
        truncate_by_open truncate_by_directory truncate_unfollowed
        mode mode_by_reader mode_by_proc mode_by_link
        owner owner_by_reader owner_by_path_descriptor times times_by_reader
        times_by_path_descriptor symbolic_link link_and_dots hard_link hard_link_to_shown
        hard_link_by_proc shared_memory_and_dots reopen reopen_to_write proc_root move_in`,
      mayBeAbsent: `attribute attribute_read attribute_by_reader attribute_by_proc attribute_removed
        attribute_at flags_by_reader io_uring mode_by_32_bit_table mode_by_x32_table mode_by_path_descriptor
        root_makes_device root_changes_user root_changes_root root_raises_priority
        root_opens_raw_socket root_opens_by_handle new_user_namespace truncate_by_old_open`,
      targets: ({ top, outside }) => ({ state: () => stateOf(outside, `${top}/shown`) }),
    });
  });

  describe("whose second thread turns a truncation towards what it may only read", () =>
    compare({
      probe: () => probe,
      modes: MAIN_MODES,
      refused: "truncate_by_swap",
      targets: ({ top }) => ({ state: () => stateOf(`${top}/shown`) }),
    }));

  describe("and the exceptions and read-only parts of its grant", () => {
    let loaded: string;
    // `loaded` names `box/tool` as its loader, which the kernel then opens by itself.
    beforeAll(() => {
      loaded = temporary();
      const build = (name: string, ...flags: string[]) =>
        execFileSync("cc", ["-xc", "-", "-o", `${loaded}/${name}`, ...flags], {
          input: "int main() { return 0; }",
        });
      build("loaded", "-Wl,--dynamic-linker=box/tool");
      const loader = /\/[\w/-]*\/ld-[\w.-]+/.exec(readFileSync(probe, "latin1"))![0];
      copyFileSync(loader, `${loaded}/loader`);
      build("tool");
    });
    const state = (work: string) => () =>
      stateOf(...["box", "case", "fixed", "secret"].map((name) => `${work}/${name}`));
    const orGone = (read: () => unknown) => () => {
      try {
        return read();
      } catch {
        return "gone";
      }
    };
    const modes = ["exceptions", "patterns"];

    describe("by name", () =>
      compare({
        probe: () => probe,
        modes,
        allowed: "inside",
        refused: `excepted_read excepted_by_link excepted_reopened excepted_mode excepted_linked
          excepted_linked_to_home excepted_exchanged excepted_replaced excepted_renamed
          excepted_program excepted_program_by_descriptor excepted_interpreter
          excepted_parent_renamed excepted_parent_moved_home fixed_write fixed_mode_by_reader
          fixed_linked fixed_entered fixed_gets_link fixed_gets_socket fixed_left fixed_renamed`,
        targets({ work }) {
          copyFileSync(`${loaded}/tool`, `${work}/box/tool`);
          writeFileSync(`${work}/script`, "#!box/tool\n", { mode: 0o755 });
          return { state: orGone(state(work)) };
        },
      }));

    describe("as a loader", () =>
      compare({
        probe: () => probe,
        modes,
        refused: "excepted_loader excepted_mode",
        targets({ work }) {
          copyFileSync(`${loaded}/loader`, `${work}/box/tool`);
          copyFileSync(`${loaded}/loaded`, `${work}/loaded`);
          return { state: state(work) };
        },
      }));
  });
});
