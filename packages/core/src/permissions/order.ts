import { emptyList } from "../errors.js";
import { startsWith } from "../intrinsics.js";
import { each, fromArray, map, prepend, type List } from "../list.js";
import { checkPermission } from "./names.js";

function covers(held: string, needed: string): boolean {
  return (
    held === needed ||
    held === "*" ||
    (needed.length > held.length && needed[held.length] === "." && startsWith(needed, held))
  );
}

export function holds(held: List<string>, needed: string): boolean {
  for (; held; held = held.tail) if (covers(held.head, needed)) return true;
  return false;
}

/** Adds `permission`, keeping no permission that another one covers. */
export function add(held: List<string>, permission: string): List<string> {
  if (holds(held, permission)) return held;
  let result = prepend(permission, undefined);
  each(held, (other) => {
    if (!covers(permission, other)) result = prepend(other, result);
  });
  return result;
}

/** What both sides hold. */
export function meet(a: List<string>, b: List<string>): List<string> {
  let result: List<string>;
  each(a, (permission) => {
    if (holds(b, permission)) result = add(result, permission);
  });
  each(b, (permission) => {
    if (holds(a, permission)) result = add(result, permission);
  });
  return result;
}

/** The permissions of an argument list, of which there must be at least one. */
export function fromArguments(caller: string, names: ArrayLike<unknown>): List<string> {
  if (names.length === 0) throw emptyList(caller, "at least one permission");
  const list = map(fromArray(names), checkPermission);
  return meet(list, list);
}
