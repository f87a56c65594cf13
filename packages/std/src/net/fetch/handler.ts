// The object through which `fetch` hears of one request, in undici's older and newer interface.
// `fetch` makes one for each request, so it is changed in place: deriving from it is slow.

export type Handler = Record<string, ((...args: unknown[]) => unknown) | undefined>;
export type Abort = (error: Error) => void;

function before(
  handler: Handler,
  name: string,
  listener: (first: unknown, second: unknown) => void,
): void {
  const original = handler[name];
  handler[name] = function (this: Handler, first, second) {
    listener(first, second);
    return original?.call(this, first, second);
  };
}

/** Hands over a way to abort the request, once it has a connection. */
export function onStart(handler: Handler, started: (abort: Abort) => void): void {
  if ("onError" in handler) before(handler, "onConnect", (abort) => started(abort as Abort));
  else
    before(handler, "onRequestStart", (controller) =>
      started((error) => (controller as { abort: Abort }).abort(error)),
    );
}

export function onFinish(handler: Handler, finished: (isWhole: boolean) => void): void {
  const isOlder = "onError" in handler;
  before(handler, isOlder ? "onComplete" : "onResponseEnd", () => finished(true));
  before(handler, isOlder ? "onError" : "onResponseError", () => finished(false));
}

/** Tells of a failure before the request has a connection. Until then, the caller's abort is not passed on. */
export function onUnsent(handler: Handler, failed: (error: unknown) => void): void {
  let isStarted = false;
  onStart(handler, () => (isStarted = true));
  const tell = (error: unknown): void => (isStarted ? undefined : failed(error));
  if ("onError" in handler) before(handler, "onError", tell);
  else before(handler, "onResponseError", (_, error) => tell(error));
}

export function fail(handler: Handler, error: unknown): void {
  if (handler["onError"]) handler["onError"](error);
  else handler["onResponseError"]?.(undefined, error);
}
