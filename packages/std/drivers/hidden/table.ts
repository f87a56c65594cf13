// The files and grants of the spec `hidden`, for each driver that replays it.
import { combine, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { dir } from "@capward/std";
import type { Node, Path } from "../files/tree.js";

export interface Part {
  readonly canWrite: boolean;
  readonly scopes: readonly Readonly<Record<"except" | "hide", Set<string>>>[];
}

export interface Row {
  readonly grant: Set<Part>;
  readonly attempt: {
    readonly tag:
      "Read" | "Stat" | "ListNames" | "Write" | "Remove" | "Rename" | "Link" | "Replace";
    readonly value: Path;
  };
}

const FILES = ["a", ".env", "sub/.env", "sub/b", "keys/id", "docs/c"];

export const TREE: readonly (readonly [Path, Node])[] = [
  ...["sub", "keys", "docs"].map((name) => [[name], "Directory"] as const),
  ...FILES.map((path) => [path.split("/"), { tag: "File", value: path }] as const),
  [["toEnv"], { tag: "Link", value: [".env"] }],
  [["toKeys"], { tag: "Link", value: ["keys"] }],
];

export function capabilityFor(top: string, grant: Row["grant"]): Cap {
  const parts = [...grant].map(({ canWrite, scopes }) =>
    scopes.reduce<Cap>(
      (cap, { except, hide }) => cap.within(dir(top, { except: [...except], hide: [...hide] })),
      testRoot().grant(canWrite ? "fs" : "fs.read"),
    ),
  );
  return combine(...parts);
}
