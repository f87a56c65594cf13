// The servers stay in this process, so what they saw does not rest on the runtime under test.
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

const DRIP_MS = 20;
const CLOSE_WAIT_MS = 5000;

export interface Server extends Disposable {
  readonly origin: string;
  /** How many requests had this first path segment. */
  count(name: string): number;
}

export async function startServer(): Promise<Server> {
  const seen: (string | undefined)[] = [];
  let download: ServerResponse | undefined;

  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url ?? "", "http://localhost");
    seen.push(pathname.split("/")[1]);
    const location = searchParams.get("to");
    if (location) response.writeHead(302, { location }).end();
    else if (searchParams.has("endless")) {
      const timer = setInterval(() => response.write("more\n"), DRIP_MS);
      download = response.on("close", () => clearInterval(timer));
    } else if (searchParams.has("closed")) {
      if (!download || download.closed) return void response.end("closed");
      once(download, "close", { signal: AbortSignal.timeout(CLOSE_WAIT_MS) }).then(
        () => response.end("closed"),
        () => response.end("still open"),
      );
    } else response.end("ok");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    count: (name) => seen.filter((each) => each === name).length,
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}
