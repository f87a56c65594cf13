// Loaded before each example, so that a careless one cannot connect to a server that is not its own.
import { Server, Socket } from "node:net";
const LOOPBACK = new Set(["127.0.0.1", "::1", "localhost"]);
const ports = new Set();
Server.prototype.listen = new Proxy(Reflect.get(Server.prototype, "listen"), {
    apply(listen, server, args) {
        server.prependOnceListener("listening", () => {
            const address = server.address();
            if (typeof address === "object" && address)
                ports.add(address.port);
        });
        return Reflect.apply(listen, server, args);
    },
});
Socket.prototype.connect = new Proxy(Reflect.get(Socket.prototype, "connect"), {
    apply(connect, socket, args) {
        // Node's own callers pass their arguments as one array.
        const [first, second] = args.flat();
        const options = typeof first === "object" ? first : { port: first, host: second };
        const { host, port } = { ...options };
        const name = typeof host === "string" ? host : "localhost";
        if (!LOOPBACK.has(name) || !ports.has(Number(port))) {
            throw new Error(`The example did not start a server at ${name}:${Number(port)}.`);
        }
        return Reflect.apply(connect, socket, args);
    },
});
