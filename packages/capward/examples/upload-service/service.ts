import { randomUUID } from "node:crypto";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { authorize, combine, dir, fs, revocable, subdir, type Cap } from "capward";
import express, { type Express, type Request, type Response } from "express";
import { extract } from "./extract.js";
import { answerFailure, atMost, HttpError } from "./failures.js";

interface Settings {
  readonly tenants: string;
  readonly incoming: string;
  readonly maxBytes: number;
}

type FileRequest = Request<{ path: string[] }>;
type Fill = (cap: Cap<"fs">, path: string, body: AsyncIterable<Buffer>) => Promise<void>;

export function service(store: Cap<"fs">, { tenants, incoming, maxBytes }: Settings): Express {
  /** Call this before any `await`, or the response may have closed already. */
  function admit(request: FileRequest, response: Response) {
    const closed = new AbortController();
    response.once("close", () => closed.abort());
    const { cap: own } = revocable(store, { signal: closed.signal });
    const tenant = request.get("x-tenant") ?? "";
    const home = own.within(subdir(tenants, tenant));
    // The path is not cleaned: `home` refuses whatever leads out of the tenant's folder.
    return { own, home, path: join(tenants, tenant, ...request.params.path) };
  }

  /** Fills a draft that no tenant can see, and gives it its name only when it is whole. */
  const receive = (fill: Fill) => async (request: FileRequest, response: Response) => {
    const { own, home, path } = admit(request, response);
    authorize(home, "fs.write", path);
    const folder = join(incoming, randomUUID());
    const draft = join(folder, "draft");
    try {
      await fs.mkdir(own, folder);
      const drafting = own.within(dir(folder));
      // Destroying the request would close the socket before a status could be sent.
      await fill(drafting, draft, atMost(maxBytes, request.iterator({ destroyOnReturn: false })));
      await fs.mkdir(home, dirname(path), { recursive: true });
      await fs.rename(combine(drafting, home), draft, path);
    } finally {
      // If the client has gone, the request's capability has ended. The service's own has not.
      await fs.rm(store, folder, { recursive: true, force: true, maxRetries: 3 });
    }
    response.sendStatus(201);
  };

  async function download(request: FileRequest, response: Response): Promise<void> {
    const { home, path } = admit(request, response);
    // Opened first, so that a refusal comes while a status can still be sent. It is closed with
    // the response, whatever happens below.
    const file = await fs.open(home.narrow("fs.read"), path);
    const stats = await file.stat();
    if (!stats.isFile()) throw new HttpError(404);
    response.type("application/octet-stream").set("content-length", String(stats.size));
    await pipeline(file.createReadStream(), response);
  }

  const save: Fill = (cap, path, body) => fs.writeFile(cap, path, body);
  const unpack: Fill = (cap, path, body) => extract(cap, path, body, maxBytes);
  return express()
    .get("/files/*path", download)
    .put("/files/*path", receive(save))
    .put("/archives/*path", receive(unpack))
    .use(answerFailure);
}
