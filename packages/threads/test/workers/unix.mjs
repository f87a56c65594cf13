// Listens on each path, and posts what came of it.
import { once } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { net } from "@capward/std";
import { takeCaps } from "@capward/threads";

const { cap } = takeCaps({ cap: "net.listen" });
const outcomes = workerData.map((path) => {
  const server = net.createServer(cap).listen(path);
  return once(server, "listening").then(
    () => (server.close(), "allowed"),
    (error) => error.code,
  );
});
parentPort.postMessage(await Promise.all(outcomes));
