// An upload service in plain Node, for `capward audit` to find things in. Do not deploy it: a name
// such as "..%2Fx" leads out of the directory.
import { execFile } from "node:child_process";
import { createReadStream, createWriteStream } from "node:fs";
import { mkdir, stat } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";

const { UPLOAD_DIR: directory = "", WEBHOOK_URL: webhook = "", PORT: port = "8080" } = process.env;
if (!directory || !webhook) throw new Error("Set UPLOAD_DIR and WEBHOOK_URL.");

async function checksum(file: string): Promise<string> {
  const { stdout } = await promisify(execFile)("cksum", [file]);
  return stdout.split(" ")[0] ?? "";
}

async function notify(event: object): Promise<void> {
  const response = await fetch(webhook, { method: "POST", body: JSON.stringify(event) });
  await response.body?.cancel();
}

async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    const name = decodeURIComponent(request.url?.slice(1) ?? "");
    const file = path.join(directory, name);
    if (request.method === "GET") {
      response.setHeader("content-length", (await stat(file)).size);
      await pipeline(createReadStream(file), response);
    } else if (request.method === "PUT") {
      await pipeline(request, createWriteStream(file));
      const event = { name, checksum: await checksum(file) };
      await notify(event);
      response.writeHead(201).end(JSON.stringify(event));
    } else response.writeHead(405).end();
  } catch (error) {
    const status = (error as NodeJS.ErrnoException).code === "ENOENT" ? 404 : 500;
    if (!response.headersSent) response.writeHead(status).end();
  }
}

await mkdir(directory, { recursive: true });
const server = createServer((request, response) => void handle(request, response));
server.listen(Number(port), "127.0.0.1", () =>
  console.log(`Listening on port ${(server.address() as AddressInfo).port}`),
);
