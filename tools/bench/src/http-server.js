// The other end of the network suite, in a process of its own so that its sockets are not counted.
import { createServer } from "node:http";
// Longer than the suite, so that no timeout tidies up a connection that the client has leaked.
const server = createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
    if (request.url === "/endless")
        response.write("first part");
    else
        response.end("hello");
});
server.listen(0, "127.0.0.1", () => process.send?.(server.address().port));
process.on("message", () => server.getConnections((_error, count) => process.send?.(count)));
process.on("disconnect", () => process.exit());
