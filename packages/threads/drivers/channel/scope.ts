import { defineScope, type Scope } from "@capward/core";

/** A scope of one target, which can go to a worker. */
export function only(target: string): Scope<"fs"> {
  const recipe = { module: import.meta.url, maker: "only", data: target };
  return defineScope("fs", (asked) => asked === target, { name: "only", recipe });
}
