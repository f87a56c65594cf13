import { STATUS_CODES } from "node:http";
import { refusalIn } from "capward";
import type { ErrorRequestHandler } from "express";

/** A failure whose message was written for the client. No other message is shown. */
export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message = STATUS_CODES[status]) {
    super(message);
    this.status = status;
  }
}

/** Counts the bytes that really come, whatever length was announced. */
export async function* atMost(limit: number, chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > limit) throw new HttpError(413, `Over ${limit} bytes.`);
    yield chunk;
  }
}

function statusOf(error: NodeJS.ErrnoException): number {
  if (refusalIn(error)) return 403;
  const { code = "" } = error;
  if (code === "ENOENT") return 404;
  if (["EEXIST", "EISDIR", "ENOTDIR", "ENOTEMPTY"].includes(code)) return 409;
  // A tenant that is no plain name, a broken archive, or a path that no file can have.
  const malformed = /^(ERR_CAP_ARGUMENT|Z_|TAR_|ENAMETOOLONG|ERR_INVALID_ARG_VALUE)/.test(code);
  return malformed || error instanceof URIError ? 400 : 500;
}

export const answerFailure: ErrorRequestHandler = (error: Error, request, response, _next) => {
  if (response.headersSent || request.socket.destroyed) return void response.destroy();
  const { status, message } = error instanceof HttpError ? error : new HttpError(statusOf(error));
  if (status === 500) console.error(error);
  // Many clients read no answer until they have sent all of the body.
  request.resume();
  response.status(status).type("text").send(message);
};
