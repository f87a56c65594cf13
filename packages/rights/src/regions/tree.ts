import { alignUp } from "./range.js";
import type { Region } from "./types.js";

/** Wide nodes keep a lookup to a few cache lines. */
const WIDTH = 128;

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

/**
 * A node of a B+ tree of disjoint regions. It is dropped when empty, and never merged.
 * A leaf's children are rights: an object for each region would cost every lookup a cache miss.
 */
class Node<Flags> {
  readonly isLeaf: boolean;
  readonly children: (Flags | Node<Flags>)[];
  /** The start and the end of each child in turn. */
  readonly bounds: number[];
  /** By alignment, the most that fits in a gap inside this node. Worked out when asked for. */
  #room: Map<number, number> | undefined;

  constructor(isLeaf: boolean, children: (Flags | Node<Flags>)[], bounds: number[]) {
    this.isLeaf = isLeaf;
    this.children = children;
    this.bounds = bounds;
  }

  get extent(): [start: number, end: number] {
    return [this.start(0), this.end(this.children.length - 1)];
  }

  start(index: number): number {
    return this.bounds[2 * index] as number;
  }

  end(index: number): number {
    return this.bounds[2 * index + 1] as number;
  }

  /** The index of the first child that ends above `address`. */
  indexAfter(address: number): number {
    return firstAbove(this.bounds, address) >> 1;
  }

  #branch(index: number): Node<Flags> | undefined {
    return this.isLeaf ? undefined : (this.children[index] as Node<Flags>);
  }

  #add(index: number, child: Flags | Node<Flags>, start: number, end: number): void {
    this.children.splice(index, 0, child);
    this.bounds.splice(2 * index, 0, start, end);
  }

  #track(index: number, child: Node<Flags>): void {
    [this.bounds[2 * index], this.bounds[2 * index + 1]] = child.extent;
  }

  /** Returns the upper half, if this node had to split. */
  insert(region: Region<Flags>): Node<Flags> | undefined {
    this.#room = undefined;
    const next = this.indexAfter(region.start);
    const index = Math.min(next, this.children.length - 1);
    const branch = this.#branch(index);
    if (branch) {
      const upper = branch.insert(region);
      this.#track(index, branch);
      if (upper) this.#add(index + 1, upper, ...upper.extent);
    } else this.#add(next, region.rights, region.start, region.end);
    if (this.children.length <= WIDTH) return undefined;
    return new Node(this.isLeaf, this.children.splice(WIDTH / 2), this.bounds.splice(WIDTH));
  }

  remove(start: number): void {
    this.#room = undefined;
    const index = this.indexAfter(start);
    const branch = this.#branch(index);
    branch?.remove(start);
    if (branch?.children.length) return this.#track(index, branch);
    this.children.splice(index, 1);
    this.bounds.splice(2 * index, 2);
  }

  room(align: number): number {
    let most = this.#room?.get(align);
    if (most !== undefined) return most;
    most = 0;
    for (let index = 0; index < this.children.length; index++) {
      const before = index === 0 ? 0 : this.start(index) - alignUp(this.end(index - 1), align);
      most = Math.max(most, before, this.#branch(index)?.room(align) ?? 0);
    }
    (this.#room ??= new Map()).set(align, most);
    return most;
  }

  /** The lowest aligned address, `from` or above, at which `size` misses this node's regions. */
  fit(from: number, size: number, align: number): number {
    let at = alignUp(from, align);
    for (let index = this.indexAfter(at); index < this.children.length; index++) {
      if (this.start(index) - at >= size) break;
      const branch = this.#branch(index);
      at =
        branch && branch.room(align) >= size
          ? branch.fit(at, size, align)
          : alignUp(Math.max(at, this.end(index)), align);
    }
    return at;
  }
}

/** Disjoint regions in order. It hands out copies, and each operation takes logarithmic time. */
export class RegionTree<Flags> {
  #root = new Node<Flags>(true, [], []);
  count = 0;

  /** The lowest region that ends above `address`. */
  after(address: number): Region<Flags> | undefined {
    for (let node = this.#root; ;) {
      const index = node.indexAfter(address);
      const child = node.children[index];
      if (child === undefined) return undefined;
      if (node.isLeaf)
        return { start: node.start(index), end: node.end(index), rights: child as Flags };
      node = child as Node<Flags>;
    }
  }

  insert(region: Region<Flags>): void {
    const lower = this.#root;
    const upper = lower.insert(region);
    if (upper) this.#root = new Node(false, [lower, upper], [...lower.extent, ...upper.extent]);
    this.count++;
  }

  remove(region: Region<Flags>): void {
    this.#root.remove(region.start);
    while (!this.#root.isLeaf && this.#root.children.length === 1)
      this.#root = this.#root.children[0] as Node<Flags>;
    this.count--;
  }

  fit(from: number, size: number, align: number): number {
    return this.#root.fit(from, size, align);
  }
}
