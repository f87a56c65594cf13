// An Express service that keeps a folder of files for each tenant. After `npm run build`:
//
//   DATA_DIR=./uploads node packages/capward/examples/dist/upload-service/main.js
//   curl -H 'x-tenant: acme' -T notes.txt 127.0.0.1:8080/files/notes.txt
//   curl -H 'x-tenant: acme' -T site.tar.gz 127.0.0.1:8080/archives/site
//   curl -H 'x-tenant: acme' 127.0.0.1:8080/files/site/index.html
//
// PORT and MAX_BYTES are optional. The header stands in for your own sign-in.
import type { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { claimRoot, dir, env, envVars, fs, hosts, net } from "capward";
import { service } from "./service.js";

const root = claimRoot();
const settings = env.list(root.grant("env.read").within(envVars("DATA_DIR", "PORT", "MAX_BYTES")));
const { DATA_DIR: data, PORT: port = "8080" } = settings;
const maxBytes = Number(settings["MAX_BYTES"] ?? 100 * 2 ** 20);
if (!data) throw new Error("Set DATA_DIR.");
if (!(maxBytes > 0)) throw new Error("MAX_BYTES must be a positive number.");

const store = root.grant("fs").within(dir(data));
const listener = root.grant("net.listen").within(hosts("127.0.0.1"));
root.seal();

const tenants = resolve(data, "tenants");
const incoming = resolve(data, "incoming");
await fs.mkdir(store, tenants, { recursive: true });
// What is here was on its way in when the service last stopped.
await fs.rm(store, incoming, { recursive: true, force: true });
await fs.mkdir(store, incoming);

const server = net.createHttpServer(listener, service(store, { tenants, incoming, maxBytes }));
server.listen(Number(port), "127.0.0.1", () =>
  console.log(`Listening on port ${(server.address() as AddressInfo).port}`),
);
