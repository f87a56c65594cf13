import { EventEmitter } from "node:events";
import type { ReadStream } from "node:fs";
import { nodeReadline, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { settle } from "../call/forms.js";
import { fileOptions } from "../operations/file-options.js";
import { openDescriptor, openHandle } from "../operations/open.js";
import { descriptors, type Descriptor, type DescriptorCall } from "./descriptor.js";
import { streamOn } from "./streams.js";
import { webStreamOn } from "./web-stream.js";

/** Each method of a handle that is one of Node's functions on a descriptor. */
const PLAIN = {
  stat: "fstat",
  sync: "fsync",
  datasync: "fdatasync",
  truncate: "ftruncate",
  chmod: "fchmod",
  chown: "fchown",
  utimes: "futimes",
} as const;
const MOVING = ["read", "readv", "write", "writev"] as const;

type Methods = Record<string | symbol, (...args: unknown[]) => unknown>;

function promiseMethods(descriptor: Descriptor): Methods {
  const readStream = (options: unknown): ReadStream =>
    streamOn("ReadStream", descriptor, fileOptions(options)) as ReadStream;
  const writeFile = async (data: unknown, options: unknown): Promise<unknown> =>
    settle(descriptor.writeAll(false, data, fileOptions(options)));
  const methods: Methods = {
    readFile: async (options) => settle(descriptor.run(false, "readFile", fileOptions(options))),
    writeFile,
    appendFile: writeFile,
    createReadStream: readStream,
    createWriteStream: (options) => streamOn("WriteStream", descriptor, fileOptions(options)),
    readableWebStream: (options) => webStreamOn(descriptor, options),
    readLines: (options) => {
      const { createInterface } = nodeReadline();
      return createInterface({ input: readStream(options), crlfDelay: Infinity });
    },
    close: () => descriptor.close(),
    [Symbol.asyncDispose]: () => descriptor.close(),
  };
  for (const [method, name] of Object.entries(PLAIN))
    methods[method] = (...args) => descriptor.callMethod(name, args);
  for (const name of MOVING) methods[name] = (...args) => descriptor.callMethod(name, args);
  return methods;
}

function promiseHandle(descriptor: Descriptor): object {
  const handle = Object.assign(new EventEmitter(), promiseMethods(descriptor));
  const emit = (): boolean => handle.emit("close");
  // The holder's listeners do not run inside the owner's `revoke`.
  descriptor.onClosing = () => (descriptor.ended() ? process.nextTick(emit) : void emit());
  return handle;
}

function syncMethods(descriptor: Descriptor): Methods {
  const close = (): void => descriptor.closeSync();
  const methods: Methods = { closeSync: close, [Symbol.dispose]: close };
  const same = [...MOVING, "readFile", "writeFile"].map((name) => [name, name]);
  for (const [method, name] of [...Object.entries(PLAIN), ...same]) {
    methods[`${method}Sync`] = (...args) => descriptor.callSync(name as DescriptorCall, args);
  }
  return methods;
}

export function* open(call: Call, path: unknown, flags: unknown, mode: unknown): Task<object> {
  const descriptor = yield* (call.sync ? openDescriptor : openHandle)(call, path, flags, mode);
  const handle = (call.sync ? syncMethods : promiseHandle)(descriptor);
  Object.defineProperty(handle, "fd", { get: () => descriptor.fd });
  descriptors.set(handle, descriptor);
  return handle;
}
