// Without /proc: resolve the path, judge the result, and act on it by name. Another process that
// swaps a directory for a link between those steps can redirect the call.
import { realpathSync } from "node:fs";
import { ambient } from "../call/ambient.js";
import { fromBytes, native } from "../paths/text.js";
import type { Holder } from "./holder.js";

export const portableHolder: Holder = function* hold(sync, path) {
  const bytes = sync
    ? realpathSync.native(native(path), "buffer")
    : yield* ambient<Buffer>(false, "realpath", native(path), "buffer");
  const real = fromBytes(bytes);
  return { real, via: real, fd: undefined, release: () => undefined };
};
