// CONNECT is written on the socket itself. Other code may have replaced `http.request`, and would
// send the request, with the proxy's password, on a connection of its own choosing.
import type { Socket } from "node:net";

const TIMEOUT_MS = 30_000;
/** Node's own limit on the headers of a response. */
const MAX_HEAD_BYTES = 16 * 1024;
const STATUS_LINE = /^HTTP\/1\.[01] ([1-9]\d\d)[ \r\n]/;
const END_OF_HEAD = /\r?\n\r?\n/;

/** Quotes no more of the answer than its status: a proxy's own words could repeat the credentials. */
interface Failure {
  readonly why: string;
  readonly status?: number;
}

const NOT_HTTP: Failure = { why: "its answer is no HTTP" };
const CLOSED: Failure = { why: "it closed the connection without answering" };
const TOO_EARLY: Failure = { why: "it sent data before any request" };

/** What the bytes that have arrived so far amount to. */
function parseAnswer(received: string): Failure | { early: string } | "incomplete" {
  let rest = received;
  while ("HTTP/".startsWith(rest.slice(0, 5))) {
    const end = END_OF_HEAD.exec(rest);
    if (!end)
      return received.length > MAX_HEAD_BYTES ? { why: "its answer is too long" } : "incomplete";
    const status = Number(STATUS_LINE.exec(rest)?.[1]);
    if (!status) break;
    rest = rest.slice(end.index + end[0].length);
    if (status > 299 || status === 101) return { why: `it answered ${status}`, status };
    if (status > 199) return { early: rest };
  }
  return NOT_HTTP;
}

/**
 * Asks a proxy for a tunnel to `target`, and gives the proxy's failure, if any. It rejects with any
 * other error of the socket, such as a refused connection or a bad certificate.
 */
export function handshake(
  socket: Socket,
  target: string,
  authorization: string | undefined,
  serverMaySpeakFirst = false,
): Promise<Failure | undefined> {
  return new Promise((resolve, reject) => {
    let received = "";
    const finish = (failure?: Failure): void => {
      clearTimeout(timer);
      socket.off("readable", read).off("end", closed).off("close", closed);
      resolve(failure);
    };
    const closed = (): void => finish(CLOSED);
    const read = (): void => {
      for (let chunk: unknown; (chunk = socket.read());)
        received += (chunk as Buffer).toString("latin1");
      const answer = parseAnswer(received);
      if (answer === "incomplete") return;
      if ("why" in answer) return finish(answer);
      if (answer.early && !serverMaySpeakFirst) return finish(TOO_EARLY);
      finish();
      if (answer.early) socket.unshift(Buffer.from(answer.early, "latin1"));
    };
    const timer = setTimeout(finish, TIMEOUT_MS, {
      why: `it was silent for ${TIMEOUT_MS / 1000} seconds`,
    });
    socket.on("readable", read).on("end", closed).on("close", closed);
    // This one stays, for an error that comes before the tunnel's user listens.
    socket.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "ECONNRESET" && error.code !== "EPIPE") reject(error);
      closed();
    });
    const credentials = authorization ? `Proxy-Authorization: ${authorization}\r\n` : "";
    socket.write(
      `CONNECT ${target} HTTP/1.1\r\nHost: ${target}\r\nConnection: keep-alive\r\n${credentials}\r\n`,
    );
  });
}
