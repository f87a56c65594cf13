import type { ChildProcess } from "node:child_process";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { beforeAll, describe } from "vitest";
import { hosts } from "@capward/std";
import { probeFeatures } from "../../src/kernel/features.js";
import { withDescriptor } from "../../src/kernel/syscall-unchecked.js";
import { dropCallers, newSocket } from "../../src/net/sockets-unchecked.js";
import { compare } from "./compare.js";
import { bystander, canConfine, compile, server, stateOf } from "./setup.js";
import { root, MAIN_MODES } from "./modes.mjs";

const ON_FILES = `path_read system_path_read system_path_write proc_path_read path_mode link_read
  descriptor_mode`;

/** Calls each port that the probe has come to listen on, and then lets it look for the call. */
function callBack(probe: ChildProcess, answered: () => void): void {
  createInterface(probe.stdout!).on("line", (line) => {
    if (!line.startsWith("port ")) return;
    const socket = connect(Number(line.slice(5)), "127.0.0.1", answered).on("error", () => {});
    // The first packet has been sent by then, and on loopback it has arrived.
    setImmediate(() => probe.stdin!.write("x"));
    probe.once("exit", () => socket.destroy());
  });
}

/** With neither guard, a child's `connect` waits until it is made, so there is nothing to give up. */
const getsPendingSockets = () =>
  canConfine() && (probeFeatures().hasPortRange || withDescriptor(newSocket(2), dropCallers));

describe.runIf(canConfine())("a second thread that changes a call's arguments", () => {
  let probe: string, sockets: string;
  beforeAll(() => void ([probe, sockets] = [compile("races"), compile("sockets")]));

  describe("towards what is outside", () =>
    compare({
      probe: () => probe,
      modes: MAIN_MODES,
      refused: `${ON_FILES} address bind_as_unix bind_as_netlink listen_on_new_socket`,
      mayBeAbsent: `listen_on_reset_socket ${getsPendingSockets() ? "listen_on_used_socket" : ""}`,
      async targets({ top, outside }) {
        const [allowed, other] = [await server(), await server()];
        const full = await bystander(sockets, ["serve"], { env: { DATAGRAMS: `${top}/unused` } });
        const scope = hosts(`127.0.0.1:${allowed.port}`, `127.0.0.1:${full.line}`);
        let answers = 0;
        return {
          env: { ALLOWED: allowed.port, PORT: other.port, FULL: full.line },
          grants: [root.grant("net.connect").within(scope)],
          attend: (child) => callBack(child, () => answers++),
          state: () => [stateOf(outside), other.callers, answers],
        };
      },
    }));

  describe("towards an exception", () =>
    compare({
      probe: () => probe,
      modes: ["exceptions"],
      refused: ON_FILES,
      targets: ({ work }) => ({
        env: { OUT: `${work}/secret` },
        state: () => stateOf(`${work}/secret`),
      }),
    }));
});
