// A client whose steps compile only in the right order, against a small server on loopback.
import { once } from "node:events";
import type { AddressInfo, Socket } from "node:net";
import { claimRoot, hosts, machine, net, state, type CapError } from "capward";

const root = claimRoot();
const local = root.grant("net").within(hosts("127.0.0.1"));
root.seal();

async function exchange(socket: Socket, line: string): Promise<string> {
  socket.write(line);
  return String((await once(socket, "data"))[0]);
}

const Connection = machine({
  idle: state<{ port: number }>(),
  connected: state<Socket>(),
  ready: state<Socket>(),
  closed: state(),
})
  .transition("connect", {
    from: "idle",
    to: "connected",
    requires: "net.connect",
    target: ({ port }) => `127.0.0.1:${port}`,
    async run({ port }, cap) {
      const socket = net.connect(cap, port, "127.0.0.1");
      await once(socket, "connect");
      return socket;
    },
  })
  .transition("logIn", {
    from: "connected",
    to: "ready",
    async run(socket, password: string) {
      if ((await exchange(socket, `LOGIN ${password}`)) !== "OK") throw new Error("wrong password");
      return socket;
    },
  })
  .transition("close", {
    from: ["connected", "ready"],
    to: "closed",
    run: (socket) => void socket.end(),
  })
  .build({ name: "Connection", initial: "idle" });

const server = net.createServer(local, (socket) =>
  socket.on("data", (line) => socket.write(String(line) === "LOGIN sesame" ? "OK" : "NO")),
);
await once(server.listen(0, "127.0.0.1"), "listening");

const connected = await Connection.create(server.address() as AddressInfo).connect(local);
// A transition that fails leaves its handle usable.
await connected.logIn("guess").catch((error: Error) => console.log(error.message));
const ready = await connected.logIn("sesame");
console.log(ready.state);
await connected.logIn("sesame").catch((error: CapError) => console.log(error.code));
console.log(ready.close().state);
server.close();
