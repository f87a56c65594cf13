import { booleanOption } from "../operations/file-options.js";
import { invalidType, snapshot } from "../../options.js";
import type { Descriptor } from "./descriptor.js";

/** Like `FileHandle.readableWebStream`. Node's own would end quietly when the capability ends. */
export function webStreamOn(descriptor: Descriptor, given: unknown = {}): ReadableStream {
  if (!descriptor.isOpen && !descriptor.ended()) {
    const message = "Invalid state: The FileHandle is closed";
    throw Object.assign(new Error(message), { code: "ERR_INVALID_STATE" });
  }
  if (typeof given !== "object" || given === null) throw invalidType("options", "of type object");
  const autoClose = booleanOption(snapshot(given), "autoClose");
  let stops: (() => void)[] = [];
  let isOver = false;
  const leave = (): void => {
    isOver = true;
    for (const stop of stops) stop();
  };
  const finish = async (): Promise<void> => {
    leave();
    if (autoClose) await descriptor.close();
  };
  return new ReadableStream({
    type: "bytes",
    autoAllocateChunkSize: 65_536,
    start(controller) {
      const closing = (): void => {
        leave();
        controller.close();
        controller.byobRequest?.respond(0);
      };
      stops = [descriptor.onEnd((error) => controller.error(error)), descriptor.hold(closing)];
    },
    async pull(controller) {
      const request = controller.byobRequest;
      if (!request?.view) return;
      // Not into the reader's own memory, which a read could still fill after the stream is over.
      const { byteLength } = request.view;
      const bytes = new Uint8Array(byteLength);
      const { bytesRead } = (await descriptor
        .callMethod("read", [bytes])
        .catch((error: unknown) => (leave(), Promise.reject(error as Error)))) as {
        bytesRead: number;
      };
      if (isOver) return;
      if (bytesRead > 0) return controller.enqueue(bytes.subarray(0, bytesRead));
      controller.close();
      request.respond(0);
      await finish();
    },
    cancel: finish,
  });
}
