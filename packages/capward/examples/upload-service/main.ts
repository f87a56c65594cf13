// An upload service whose audit is clean. Settings: UPLOAD_DIR, WEBHOOK_URL and PORT.
import type { AddressInfo } from "node:net";
import { claimRoot, combine, dir, env, envVars, fs, hosts, net, programs } from "capward";
import { handle } from "./service.js";

const root = claimRoot();
const settings = root.grant("env.read").within(envVars("UPLOAD_DIR", "WEBHOOK_URL", "PORT"));
const { UPLOAD_DIR: directory, WEBHOOK_URL: webhook, PORT: port = "8080" } = env.list(settings);
if (!directory || !webhook) throw new Error("Set UPLOAD_DIR and WEBHOOK_URL.");

const cap = combine(
  root.grant("fs.read", "fs.write").within(dir(directory)),
  root.grant("net.connect").within(hosts(new URL(webhook).host)),
  root.grant("process.spawn").within(programs("cksum")),
);
const listener = root.grant("net.listen").within(hosts("127.0.0.1"));
root.seal();

await fs.mkdir(cap, directory, { recursive: true });
const server = net.createHttpServer(
  listener,
  (request, response) => void handle(cap, { directory, webhook }, request, response),
);
server.listen(Number(port), "127.0.0.1", () =>
  console.log(`Listening on port ${(server.address() as AddressInfo).port}`),
);
