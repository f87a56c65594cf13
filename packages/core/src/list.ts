/**
 * An immutable linked list. A derived capability shares its parent's lists, and walking one calls
 * no method that other code could have replaced.
 */
export type List<T> = { readonly head: T; readonly tail: List<T> } | undefined;

export function prepend<T>(head: T, tail: List<T>): List<T> {
  return { head, tail };
}

export function fromArray<T>(items: ArrayLike<T>): List<T> {
  let list: List<T>;
  for (let i = items.length - 1; i >= 0; i--) list = prepend(items[i] as T, list);
  return list;
}

export function each<T>(list: List<T>, visit: (item: T) => void): void {
  for (; list; list = list.tail) visit(list.head);
}

export function some<T>(list: List<T>, test: (item: T) => boolean): boolean {
  for (; list; list = list.tail) if (test(list.head)) return true;
  return false;
}

export function includes<T>(list: List<T>, item: T): boolean {
  for (; list; list = list.tail) if (list.head === item) return true;
  return false;
}

export function reverse<T>(list: List<T>): List<T> {
  let reversed: List<T>;
  for (; list; list = list.tail) reversed = prepend(list.head, reversed);
  return reversed;
}

export function map<T, U>(list: List<T>, change: (item: T) => U): List<U> {
  let changed: List<U>;
  for (; list; list = list.tail) changed = prepend(change(list.head), changed);
  return reverse(changed);
}

export function toArray<T>(list: List<T>): T[] {
  const items: T[] = [];
  for (; list; list = list.tail) items[items.length] = list.head;
  return items;
}
