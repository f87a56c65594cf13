// A tool server for an agent. Each request gets a capability of its own: scoped to what its tool
// needs, timed, logged, and ended with the response.
//
//   node main.js --dir ./notes --host example.com:443 --program date --port 8080
//   curl -H 'content-type: application/json' -d '{"path":"todo.txt"}' 127.0.0.1:8080/read-file
import type { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { claimRoot, dir, hosts, net, programs } from "capward";
import { serve, type Route } from "./serve.js";
import { fetchUrl, readFile, run } from "./tools.js";

const HOST = "127.0.0.1";

function start(): void {
  const { values } = parseArgs({
    options: {
      dir: { type: "string" },
      host: { type: "string", multiple: true },
      // A child is not confined: name only programs that are safe with any arguments.
      program: { type: "string", multiple: true },
      port: { type: "string", default: "8080" },
      ms: { type: "string", default: "10000" },
    },
  });
  const ms = Number(values.ms);
  if (!(ms > 0 && ms < Infinity)) throw new Error("--ms must be a positive number.");

  // All the authority that this program will ever have. A tool with no option does not exist.
  const root = claimRoot();
  const listening = root.grant("net.listen").within(hosts(HOST));
  const routes = new Map<string, Route>();
  if (values.dir !== undefined) {
    const home = resolve(values.dir);
    const files = root.grant("fs.read").within(dir(home, { except: [".env"] }));
    routes.set("/read-file", (call) => call(files, readFile(home)));
  }
  if (values.host) {
    const web = root.grant("net.connect").within(hosts(...values.host));
    routes.set("/fetch", (call) => call(web, fetchUrl));
  }
  if (values.program) {
    const commands = root.grant("process.spawn").within(programs(...values.program));
    routes.set("/run", (call) => call(commands, run));
  }
  root.seal();
  if (routes.size === 0) throw new Error("Give at least one of --dir, --host and --program.");

  const server = net.createHttpServer(listening, serve(routes, ms));
  server.on("error", fail).listen(Number(values.port), HOST, () => {
    const { port } = server.address() as AddressInfo;
    console.log(JSON.stringify({ listening: `http://${HOST}:${port}` }));
  });
}

function fail(error: unknown): void {
  console.error(`Cannot serve: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}

try {
  start();
} catch (error) {
  fail(error);
}
