// PUT /NAME stores a file, and tells a webhook its checksum. GET /NAME gives it back.
import type { IncomingMessage, ServerResponse } from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { CapError, fs, net, subprocess, type Cap } from "capward";

const MAX_BYTES = 100 * 2 ** 20;

export interface Settings {
  readonly directory: string;
  readonly webhook: string;
}

/** A child is not confined, so it gets the content and never the user's file name. */
async function checksum(cap: Cap<"fs.read" | "process.spawn">, file: string): Promise<string> {
  const child = subprocess.spawn(cap, "cksum");
  const [output] = await Promise.all([
    text(child.stdout),
    pipeline(fs.createReadStream(cap, file), child.stdin),
  ]);
  return output.split(" ")[0] ?? "";
}

async function notify(cap: Cap<"net.connect">, webhook: string, event: object): Promise<void> {
  const response = await net.fetch(cap, webhook, { method: "POST", body: JSON.stringify(event) });
  await response.body?.cancel();
}

function statusOf(error: unknown): number {
  if (error instanceof CapError) return 403;
  if (error instanceof URIError) return 400;
  return (error as NodeJS.ErrnoException).code === "ENOENT" ? 404 : 500;
}

export async function handle(
  cap: Cap<"fs.read" | "fs.write" | "net.connect" | "process.spawn">,
  { directory, webhook }: Settings,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  try {
    // The name is not cleaned: the scope refuses whatever leads out of the directory.
    const name = decodeURIComponent(request.url?.slice(1) ?? "");
    const file = path.join(directory, name);
    if (request.method === "GET") {
      // Opened first, so that a refusal comes while a status can still be sent.
      await pipeline((await fs.open(cap, file)).createReadStream(), response);
    } else if (request.method !== "PUT") response.writeHead(405).end();
    else if (!(Number(request.headers["content-length"]) <= MAX_BYTES))
      response.writeHead(413).end();
    else {
      await pipeline(request, (await fs.open(cap, file, "w")).createWriteStream());
      const event = { name, checksum: await checksum(cap, file) };
      await notify(cap, webhook, event);
      response.writeHead(201).end(JSON.stringify(event));
    }
  } catch (error) {
    if (!response.headersSent) response.writeHead(statusOf(error)).end();
  }
}
