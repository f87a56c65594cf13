import type { AnyCap } from "./untyped.js";

type Constructor = new (...args: unknown[]) => object;

/** Ways to imitate a capability. Those that are refused on the spot throw `ERR_CAP_FORGED`. */
export const IMITATIONS: readonly ((genuine: AnyCap) => unknown)[] = [
  () => ({ permissions: ["*"] }),
  () => undefined,
  () => null,
  () => "fs",
  // oxlint-disable-next-line typescript/no-misused-spread -- the misuse is the point
  (genuine) => ({ ...genuine }),
  (genuine) => structuredClone(genuine),
  (genuine) => JSON.parse(JSON.stringify(genuine)) as unknown,
  (genuine) => new Proxy(genuine, {}),
  (genuine) => Object.create(genuine) as unknown,
  (genuine) => Object.create(Object.getPrototypeOf(genuine) as object) as unknown,
  (genuine) => Reflect.construct(Object, [], genuine.constructor) as unknown,
  (genuine) => Reflect.construct(genuine.constructor, [{}, genuine]) as unknown,
  (genuine) => new (class extends (genuine.constructor as Constructor) {})(),
];
