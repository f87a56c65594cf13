import { alignUp } from "./range.js";

interface Span {
  readonly start: number;
  readonly end: number;
}

/** Wide nodes with their bounds in flat arrays keep a lookup to a few cache lines. */
const WIDTH = 64;

/** The first index whose value is above `address`, or the length. */
function firstAbove(values: readonly number[], address: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >> 1;
    if ((values[middle] as number) > address) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A node of a B+ tree of disjoint spans. It is dropped when empty, and never merged. */
class Node<T extends Span> {
  readonly isLeaf: boolean;
  readonly children: (T | Node<T>)[];
  readonly ends: number[];
  start = 0;
  end = 0;
  /** By alignment, the most that fits in a gap inside this node. Worked out when asked for. */
  #room: Map<number, number> | undefined;

  constructor(isLeaf: boolean, children: (T | Node<T>)[]) {
    this.isLeaf = isLeaf;
    this.children = children;
    this.ends = children.map((child) => child.end);
    this.#refresh();
  }

  #refresh(): void {
    this.start = this.children[0]?.start ?? 0;
    this.end = this.ends.at(-1) ?? 0;
    this.#room = undefined;
  }

  /** Returns the upper half, if this node had to split. */
  insert(span: T): Node<T> | undefined {
    let index = firstAbove(this.ends, span.start);
    let added: T | Node<T> | undefined = span;
    if (!this.isLeaf) {
      index = Math.min(index, this.ends.length - 1);
      const child = this.children[index] as Node<T>;
      added = child.insert(span);
      this.ends[index++] = child.end;
    }
    if (added) {
      this.children.splice(index, 0, added);
      this.ends.splice(index, 0, added.end);
    }
    const upper =
      this.ends.length > WIDTH ? new Node(this.isLeaf, this.children.splice(WIDTH / 2)) : undefined;
    this.ends.length = this.children.length;
    this.#refresh();
    return upper;
  }

  remove(span: T): void {
    const index = firstAbove(this.ends, span.start);
    const child = this.isLeaf ? undefined : (this.children[index] as Node<T>);
    child?.remove(span);
    if (child?.ends.length) this.ends[index] = child.end;
    else {
      this.children.splice(index, 1);
      this.ends.splice(index, 1);
    }
    this.#refresh();
  }

  room(align: number): number {
    let most = this.#room?.get(align);
    if (most !== undefined) return most;
    most = 0;
    let free = this.start;
    for (const child of this.children) {
      const inside = child instanceof Node ? child.room(align) : 0;
      most = Math.max(most, inside, child.start - alignUp(free, align));
      free = child.end;
    }
    (this.#room ??= new Map()).set(align, most);
    return most;
  }

  /** The lowest aligned address, `from` or above, at which `size` misses all of this node's spans. */
  fit(from: number, size: number, align: number): number {
    let at = alignUp(from, align);
    for (let index = firstAbove(this.ends, at); index < this.ends.length; index++) {
      const child = this.children[index] as T | Node<T>;
      if (child.start - at >= size) break;
      at =
        child instanceof Node && child.room(align) >= size
          ? child.fit(at, size, align)
          : alignUp(Math.max(at, child.end), align);
    }
    return at;
  }
}

/** Disjoint spans in order. Each operation takes logarithmic time. */
export class SpanTree<T extends Span> {
  #root = new Node<T>(true, []);
  count = 0;

  /** The lowest span that ends above `address`. */
  after(address: number): T | undefined {
    for (let node = this.#root; ;) {
      const child = node.children[firstAbove(node.ends, address)];
      if (node.isLeaf || child === undefined) return child as T | undefined;
      node = child as Node<T>;
    }
  }

  insert(span: T): void {
    const upper = this.#root.insert(span);
    if (upper) this.#root = new Node(false, [this.#root, upper]);
    this.count++;
  }

  remove(span: T): void {
    this.#root.remove(span);
    while (!this.#root.isLeaf && this.#root.children.length === 1)
      this.#root = this.#root.children[0] as Node<T>;
    this.count--;
  }

  fit(from: number, size: number, align: number): number {
    return this.#root.fit(from, size, align);
  }
}
