import { once } from "node:events";
import http from "node:http";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { confinedAgent, net, subprocess } from "@capward/std";
import { expect, test } from "vitest";
import { serve } from "./servers.js";

const forged = () => Object.assign(new Error("EMFILE"), { code: "EMFILE" });

const CALLS = {
  connect: (cap, port) => once(net.connect(cap, port, "127.0.0.1").destroy(forged()), "error"),
  agent(cap, port) {
    const request = http.get({ host: "127.0.0.1", port, agent: confinedAgent(cap) });
    request.on("socket", (socket) => socket.destroy(forged()));
    return once(request, "error");
  },
  fetch(cap, port, server) {
    const controller = new AbortController();
    server.on("request", () => controller.abort(forged()));
    return net.fetch(cap, `http://127.0.0.1:${port}/`, controller).catch((error) => [error]);
  },
  spawnSync(cap) {
    // Node reads the encoding after the program has run.
    const toString = () => {
      throw forged();
    };
    try {
      return [subprocess.spawnSync(cap, process.execPath, ["-v"], { encoding: { toString } })];
    } catch (error) {
      return [error];
    }
  },
};

test.each(Object.keys(CALLS))(
  "%s keeps its charge if the holder feigns a shortage",
  async (kind) => {
    const server = http.createServer();
    const { port } = await serve(server);
    const { cap, remaining } = limited(testRoot().grant("net", "process.spawn"), { uses: 1 });
    const [error] = await CALLS[kind](cap, port, server);
    expect([error.code, remaining()]).toEqual(["EMFILE", 0]);
  },
);
