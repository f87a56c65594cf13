import { basename, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import type { Pick } from "@capward/conformance";
import type { Path } from "./tree.js";

/** One of the ways to write a path, all of which mean the same to Node. */
export function spell(top: string, path: Path, pick: Pick): string | Buffer | URL {
  const plain = join(top, ...path);
  return pick([
    plain,
    relative(process.cwd(), plain),
    Buffer.from(plain),
    pathToFileURL(plain),
    [top, ...path].join("//"),
    [top, ...path].join("/./"),
    [top, "..", basename(top), ...path].join("/"),
  ]);
}
