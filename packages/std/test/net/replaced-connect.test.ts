import { once } from "node:events";
import nodeNet from "node:net";
import { testRoot } from "@capward/core/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { hosts, net } from "../../src/index.js";
import { serve } from "./servers.js";

const network = testRoot().grant("net");

test.each([
  ["a name that is allowed", "localhost", "ERR_CAP_UNSUPPORTED"],
  ["a name that is not", "other.test", "ERR_CAP_SCOPE"],
])("a connect that ignores our lookup reaches nothing, for %s", async (_name, allowed, code) => {
  const server = nodeNet.createServer((socket) => socket.destroy());
  await serve(server);
  const { port } = server.address() as nodeNet.AddressInfo;
  const seen: unknown[] = [];
  server.on("connection", (socket) => seen.push(socket));
  const { connect } = nodeNet;
  const lookup = (_host, _how, done) => setImmediate(() => done(null, "127.0.0.1", 4));
  const replaced = vi
    .spyOn(nodeNet, "connect")
    .mockImplementation((options: any) => connect({ ...options, port, family: 4, lookup }));
  onTestFinished(() => replaced.mockRestore());

  const socket = net.connect(network.within(hosts(allowed)), { host: "localhost", port });
  await expect(once(socket, "connect")).rejects.toMatchObject({ code });

  // A later connection shows that the server has seen all that came before it.
  await once(nodeNet.connect({ host: "localhost", port }).resume(), "close");
  expect(seen).toHaveLength(1);
});
