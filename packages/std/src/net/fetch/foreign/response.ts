// A foreign `fetch` may ignore the signal, so its body is read through a stream that we can cut.
import type { Readable } from "node:stream";
import type { CapError, Use } from "@capward/core";
import { hasTag } from "../../../realm.js";

/** A body of up to this size arrives in full, and lets go of the capability, with no one reading. */
const READ_AHEAD = 64 * 1024;

let abandoned: FinalizationRegistry<() => void> | undefined;

export type Facts = Partial<Pick<Response, "url" | "type" | "redirected">>;

/** Sets what the constructor of `Response` cannot. */
export function withFacts(response: Response, facts: Facts): Response {
  const properties: PropertyDescriptorMap = {};
  for (const [name, value] of Object.entries(facts))
    properties[name] = { value, configurable: true };
  if (typeof response.clone === "function") {
    const clone = response.clone.bind(response);
    properties["clone"] = { value: () => withFacts(clone(), facts), configurable: true };
  }
  return Object.defineProperties(response, properties);
}

/** The same answer as an instance of the global `Response`, which frameworks test for. */
export function rebuild(response: Response, body: ReadableStream | null): Response {
  const { status, statusText, url, type, redirected } = response;
  // Node's `fetch` passes on any status that a server sends, and the constructor does not.
  const isValid = status >= 200 && status <= 599;
  const built = new Response([204, 205, 304].includes(status) ? null : body, {
    status: isValid ? status : 599,
    statusText: /^[\t\x20-\x7e]*$/.test(statusText) ? statusText : "",
    headers: [...response.headers],
  });
  return withFacts(built, { url, type, redirected, ...(isValid ? {} : { status }) });
}

export function discard({ body }: Response): void {
  if (isNodeStream(body)) body.on("error", () => {}).destroy();
  else body?.cancel().catch(() => undefined);
}

/** As node-fetch gives. */
function isNodeStream(body: unknown): body is Readable {
  return typeof (body as Partial<Readable> | null)?.destroy === "function";
}

/** Nothing that the capability holds may reach the stream, or it would never be collected. */
function watch(
  use: Use,
  source: ReadableStreamDefaultReader,
  target: WeakRef<ReadableStreamDefaultController>,
  done: () => void,
): (reason?: unknown) => void {
  const close = (reason?: unknown): void => {
    source.cancel(reason).catch(() => undefined);
    stop();
    done();
  };
  let stop = (): void => {};
  stop = use.onEnd((error: CapError) => {
    target.deref()?.error(error);
    close(error);
  });
  return close;
}

function cuttable(use: Use, body: ReadableStream, done: () => void): ReadableStream {
  const source = body.getReader() as ReadableStreamDefaultReader<Uint8Array>;
  let close: (reason?: unknown) => void;
  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        close = watch(use, source, new WeakRef(controller), done);
        (abandoned ??= new FinalizationRegistry((then) => then())).register(controller, close);
      },
      async pull(controller) {
        try {
          const { done: isOver, value } = await source.read();
          if (!isOver) return controller.enqueue(value);
          controller.close();
        } catch (error) {
          controller.error(use.ended() ?? error);
        }
        return close();
      },
      cancel: (reason) => close(reason),
    },
    new ByteLengthQueuingStrategy({ highWaterMark: READ_AHEAD }),
  );
}

/** Makes the body fail when the capability ends. Calls `done` once no more of it can arrive. */
export function cutAtEnding(use: Use, response: Response, done: () => void): Response {
  const body: unknown = response.body;
  // A test's mock may give any object, and that is left as it is.
  if (hasTag(response, "[object Response]") && (body as ReadableStream | null)?.locked === false)
    return rebuild(response, cuttable(use, body as ReadableStream, done));
  if (isNodeStream(body) && !body.destroyed) {
    // Its reader takes the first error that it hears, and the signal brings an `AbortError`.
    const emit = body.emit.bind(body);
    body.emit = (name: string, ...args: unknown[]) =>
      name === "error" ? emit(name, use.ended() ?? args[0]) : emit(name, ...args);
    const stop = use.onEnd((error) => body.on("error", () => {}).destroy(error));
    body.once("close", stop).once("close", done);
  } else done();
  return response;
}
