// Members of `node:fs` that can be made of the others, and so need no judging of their own.
import { resolve } from "node:path";
import { invalidType } from "../../options.js";
import { isRecord } from "../call/arguments.js";
import { validateArguments } from "../call/validate.js";
import { native, pathText } from "../paths/text.js";
import type { Functions, Loose } from "./path-calls.js";

type Needed = "mkdtemp" | "rm" | "readFile";

const WHOLE_TREE = { recursive: true, force: true };

/** Removal must find the same directory after `process.chdir`. */
const fixed = (path: unknown): unknown => native(resolve(pathText(path) ?? ""));

function blobType(options: unknown): string {
  if (!isRecord(options)) throw invalidType("options", "of type object");
  const type = options["type"] || "";
  if (typeof type !== "string") throw invalidType("options.type", "of type string");
  return type;
}

export function conveniences(
  fs: Functions,
  promises: Functions,
): { fs: Record<string, unknown>; promises: Functions } {
  const { mkdtempSync, rmSync, readFileSync } = fs as Record<`${Needed}Sync`, Loose>;
  const { mkdtemp, rm, readFile } = promises as Record<Needed, Loose>;
  return {
    fs: {
      lchmod: undefined,
      lchmodSync: undefined,
      mkdtempDisposableSync(prefix: unknown, options: unknown) {
        const path = mkdtempSync(prefix, options);
        const made = fixed(path);
        const remove = (): void => void rmSync(made, WHOLE_TREE);
        return { path, remove, [Symbol.dispose]: remove };
      },
      // Node's blob goes back to the path at each read, where no scope or ending could reach it.
      openAsBlob(path: unknown, options: unknown = {}) {
        const type = blobType(options);
        validateArguments("access", "sync", [path]);
        return (readFile(path) as Promise<Buffer>).then((bytes) => new Blob([bytes], { type }));
      },
      openAsBlobSync(path: unknown, options: unknown = {}) {
        const type = blobType(options);
        validateArguments("access", "sync", [path]);
        return new Blob([readFileSync(path) as Buffer], { type });
      },
    },
    promises: {
      lchmod() {
        const error = new Error("The lchmod() method is not implemented");
        return Promise.reject(Object.assign(error, { code: "ERR_METHOD_NOT_IMPLEMENTED" }));
      },
      async mkdtempDisposable(prefix, options) {
        const path = await mkdtemp(prefix, options);
        const made = fixed(path);
        const remove = (): unknown => rm(made, WHOLE_TREE);
        return { path, remove, [Symbol.asyncDispose]: remove };
      },
    },
  };
}
