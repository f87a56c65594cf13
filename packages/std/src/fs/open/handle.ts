import type { ReadStream } from "node:fs";
import type { Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { settle } from "../call/forms.js";
import { fileOptions } from "../operations/file-options.js";
import { openDescriptor } from "../operations/open.js";
import { descriptors, type Descriptor, type DescriptorCall } from "./descriptor.js";
import { streamOn } from "./streams.js";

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
/** Those that move bytes, and the names of their results in the promise form. */
const MOVING = {
  read: ["bytesRead", "buffer"],
  readv: ["bytesRead", "buffers"],
  write: ["bytesWritten", "buffer"],
  writev: ["bytesWritten", "buffers"],
} as const;

type Methods = Record<string | symbol, (...args: unknown[]) => unknown>;

function promiseMethods(descriptor: Descriptor): Methods {
  const readStream = (options: unknown): ReadStream =>
    streamOn("ReadStream", descriptor, undefined, fileOptions(options)) as ReadStream;
  const writeFile = async (data: unknown, options: unknown): Promise<unknown> =>
    settle(descriptor.writeAll(false, data, fileOptions(options)));
  const methods: Methods = {
    readFile: async (options) => settle(descriptor.run(false, "readFile", fileOptions(options))),
    writeFile,
    appendFile: writeFile,
    createReadStream: readStream,
    createWriteStream: (options) =>
      streamOn("WriteStream", descriptor, undefined, fileOptions(options)),
    readableWebStream: () =>
      process.getBuiltinModule("node:stream").Readable.toWeb(readStream({ autoClose: false })),
    readLines: (options) => {
      const { createInterface } = process.getBuiltinModule("node:readline");
      return createInterface({ input: readStream(options), crlfDelay: Infinity });
    },
    close: () => descriptor.close(),
    [Symbol.asyncDispose]: () => descriptor.close(),
  };
  for (const [method, name] of Object.entries(PLAIN))
    methods[method] = (...args) => settle(descriptor.run(false, name, ...args));
  for (const [name, [count, data]] of Object.entries(MOVING)) {
    methods[name] = (...args) =>
      new Promise((resolve, reject) => {
        while (args.length > 0 && args.at(-1) === undefined) args.pop();
        // Unlike the handle's, Node's function wants an offset, a length and a position or none.
        if (name === "read" && typeof args[1] === "number")
          args = [args[0], { offset: args[1], length: args[2] ?? undefined, position: args[3] }];
        descriptor.call(name as DescriptorCall, args, (error, bytes, buffer) =>
          error ? reject(error) : resolve({ [count]: bytes, [data]: buffer }),
        );
      });
  }
  return methods;
}

function syncMethods(descriptor: Descriptor): Methods {
  const close = (): void => descriptor.closeSync();
  const methods: Methods = { closeSync: close, [Symbol.dispose]: close };
  const same = [...Object.keys(MOVING), "readFile", "writeFile"].map((name) => [name, name]);
  for (const [method, name] of [...Object.entries(PLAIN), ...same]) {
    methods[`${method}Sync`] = (...args) => descriptor.callSync(name as DescriptorCall, args);
  }
  return methods;
}

export function* open(call: Call, path: unknown, flags: unknown, mode: unknown): Task<object> {
  const descriptor = yield* openDescriptor(call, path, flags, mode);
  const handle = (call.sync ? syncMethods : promiseMethods)(descriptor);
  Object.defineProperty(handle, "fd", { get: () => descriptor.fd });
  descriptors.set(handle, descriptor);
  return handle;
}
