// What the command's capability needs for the network besides its merged grants.
import { allows, type Cap, type Permission } from "@capward/core";
import type { Grant } from "@capward/std";
import { socketIn, socketScopeOf } from "@capward/std/internal";
import { isNameService } from "../net/unix-judge.js";

type Lists = Grant["allow"];

/** Only the sockets. In a merged list `true` would swallow them, and a child reaches none by it. */
export function socketLists(lists: Lists): Lists {
  const named = Object.entries(lists).flatMap(([key, targets]) => {
    if (targets === true || !/^net(\.|$)/.test(key)) return [];
    const sockets = targets.filter((entry) => socketIn(entry) !== undefined);
    return sockets.length === 0 ? [] : [[key, sockets] as const];
  });
  return Object.fromEntries(named);
}

/** For `--learn`. A name service would answer in the owner's place, and hide the names of hosts. */
export function everySocket(all: Cap<"net">): Cap<"net"> {
  const scope = socketScopeOf("every Unix socket", (real) => !isNameService(real));
  return all.narrow("net").within(scope);
}

/** Whether a capability that is made of socket lists allows this one, given that it can be made. */
export function allowsSocket(make: () => Cap, permission: Permission, real: string): boolean {
  try {
    return allows(make(), permission, real);
  } catch {
    return false;
  }
}
