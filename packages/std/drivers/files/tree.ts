import * as node from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, sep } from "node:path";

/** The names that lead from the top of a tree. */
export type Path = readonly string[];
export type Node = "Directory" | { tag: "File"; value: string } | { tag: "Link"; value: Path };
export type Tree = Map<Path, Node>;

/** Makes the tree in `top`, or else in a new temporary directory, and gives its real path. */
export function plant(
  tree: Iterable<readonly [Path, Node]>,
  top: string = node.realpathSync.native(node.mkdtempSync(join(tmpdir(), "capward-files-"))),
): string {
  for (const [path, entry] of [...tree].sort(([a], [b]) => a.length - b.length)) {
    const at = join(top, ...path);
    if (entry === "Directory") node.mkdirSync(at);
    else if (entry.tag === "File") node.writeFileSync(at, entry.value);
    else node.symlinkSync(join(top, ...entry.value), at);
  }
  return top;
}

/** What is on the disk, as Node itself sees it. Links are not followed. */
export function survey(top: string, below: Path = [], tree: Tree = new Map()): Tree {
  for (const entry of node.readdirSync(join(top, ...below), { withFileTypes: true })) {
    const path = [...below, entry.name];
    const at = join(top, ...path);
    if (entry.isDirectory()) survey(top, path, tree.set(path, "Directory"));
    else if (entry.isFile()) tree.set(path, { tag: "File", value: node.readFileSync(at, "utf8") });
    else tree.set(path, { tag: "Link", value: relative(top, node.readlinkSync(at)).split(sep) });
  }
  return tree;
}

export function uproot(top: string): void {
  node.rmSync(top, { recursive: true });
}
