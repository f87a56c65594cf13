import type { IncomingMessage, RequestListener } from "node:http";
import { CapError, expiring, logged, revocable, type Cap, type Permission } from "capward";
import { HttpError, parseInput, textOf, type Input } from "./messages.js";
import type { Tool } from "./tools.js";

/** Pairs a tool with its grant. The compiler rejects a pair that does not fit. */
export type Route = (
  call: <P extends Permission>(grant: Cap<P>, tool: Tool<NoInfer<P>>) => Promise<object>,
) => Promise<object>;

const MAX_BODY = 64 * 1024;

async function inputOf(request: IncomingMessage): Promise<Input> {
  // A web page can reach loopback too, but not with this type, and not without naming its origin.
  if (request.headers.origin !== undefined) throw new HttpError(403, "Browsers are not served.");
  if (request.method !== "POST") throw new HttpError(405, "Use POST.");
  if (!request.headers["content-type"]?.startsWith("application/json"))
    throw new HttpError(415, "Send application/json.");
  return parseInput(await textOf(request.iterator({ destroyOnReturn: false }), MAX_BODY));
}

function failure(error: unknown): [status: number, body: object] {
  const { message, code } = error as NodeJS.ErrnoException;
  const refused = code === "ERR_CAP_EXPIRED" ? 504 : code === "ERR_CAP_ARGUMENT" ? 400 : 403;
  const status =
    error instanceof HttpError ? error.status : error instanceof CapError ? refused : 422;
  return [status, { error: message, code }];
}

/** Answers `POST /tool`, and prints each decision as a line of JSON. */
export function serve(routes: ReadonlyMap<string, Route>, ms: number): RequestListener {
  let requests = 0;
  return (request, response) => {
    const id = ++requests;
    // Once the response is sent or the client has gone, whatever the tool left open is closed.
    const over = new AbortController();
    response.once("close", () => over.abort());

    const answer = async (): Promise<object> => {
      const route = routes.get(request.url ?? "");
      if (!route) throw new HttpError(404, `The tools are ${[...routes.keys()].join(", ")}.`);
      const input = await inputOf(request);
      return route((grant, tool) => {
        const own = revocable(grant, { signal: over.signal });
        const timed = expiring(own.cap, { ms });
        const { cap } = logged(timed.cap, {
          sink: (entry) => console.log(JSON.stringify({ request: id, ...entry })),
        });
        return tool(cap, input);
      });
    };
    const send = (status: number, body: object): void => {
      // Closing spares the server the rest of a body that it has refused.
      if (!request.complete) response.setHeader("connection", "close");
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    };
    answer().then(
      (result) => send(200, result),
      (error: unknown) => send(...failure(error)),
    );
  };
}
