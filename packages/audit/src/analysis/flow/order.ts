// Which of a variable's assignments a read can see.
import { Binding, type Expression, type Name, type Order } from "../model.js";

/** Adds an assignment that no read before `from` can see, in the same run of the declaring function. */
export function addFrom(binding: Binding, value: Expression | undefined, from: number): void {
  binding.add(value);
  if (!value || value.is === "text" || value.is === "concat") return;
  const order = (binding.order ??= { writes: [], last: 0, versions: undefined });
  order.writes.push({ from, source: binding.sources.length - 1 });
  order.last = Math.max(order.last, from);
}

/** Each version refers to the one before, so that n assignments cost n and not n². */
function versionsOf({ sources }: Binding, { writes }: Order): Binding[] {
  writes.sort((a, b) => a.from - b.from);
  const ordered = new Set(writes.map(({ source }) => source));
  let version = new Binding();
  for (const [i, source] of sources.entries()) if (source && !ordered.has(i)) version.add(source);
  const versions = [version];
  for (const { source } of writes) {
    version = new Binding().add({ is: "bound", start: 0, binding: version }).add(sources[source]);
    versions.push(version);
  }
  return versions;
}

/** The variable as one read sees it. Another function may run at any time, and so sees it all. */
export function seenBy(name: Name, binding: Binding): Binding {
  const { order } = binding;
  if (!order || name.start >= order.last || name.scope.hoisted !== binding.owner) return binding;
  const versions = (order.versions ??= versionsOf(binding, order));
  let [low, high] = [0, order.writes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((order.writes[middle]?.from ?? 0) <= name.start) low = middle + 1;
    else high = middle;
  }
  return versions[low] ?? binding;
}
