/** The edges into each node, in the order added. Flat, because a large tree has millions. */
export class Callers {
  readonly nodes: number;
  readonly #first: Int32Array;
  readonly #last: Int32Array;
  /** Pairs: a caller, and where the node's next pair is. Place 0 stands for none. */
  #pairs = new Int32Array(1024);
  #length = 2;

  constructor(nodes: number) {
    this.nodes = nodes;
    this.#first = new Int32Array(nodes);
    this.#last = new Int32Array(nodes);
  }

  add(caller: number, node: number): void {
    const last = this.#last[node] ?? 0;
    if (caller === node || (last > 0 && this.#pairs[last] === caller)) return;
    if (this.#length === this.#pairs.length) {
      const larger = new Int32Array(this.#length * 2);
      larger.set(this.#pairs);
      this.#pairs = larger;
    }
    const at = (this.#last[node] = this.#length);
    this.#length += 2;
    this.#pairs[at] = caller;
    if (last > 0) this.#pairs[last + 1] = at;
    else this.#first[node] = at;
  }

  /** The first caller that passes the test, among the first `most`. */
  find(node: number, test: (caller: number) => boolean, most: number): number | undefined {
    for (let at = this.#first[node]; at && most-- > 0; at = this.#pairs[at + 1])
      if (test(this.#pairs[at] ?? 0)) return this.#pairs[at];
    return undefined;
  }

  /** Breadth first from the queued nodes. A caller whose `next` is -1 gets the node that led to it. */
  spread(queue: number[], next: Int32Array): void {
    for (const node of queue) {
      for (let at = this.#first[node]; at; at = this.#pairs[at + 1]) {
        const caller = this.#pairs[at] ?? 0;
        if (next[caller] !== -1) continue;
        next[caller] = node;
        queue.push(caller);
      }
    }
  }
}
