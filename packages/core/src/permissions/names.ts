import { CapError } from "../errors.js";
import { matches, table } from "../intrinsics.js";

const WELL_FORMED = /^(\*|[\w-]+(\.[\w-]+)*)$/;
const IN_BUILT_IN_FAMILY = /^(fs|net|env|process)\./;
const BUILT_IN =
  /^((fs|env)\.(read|write)|net\.(connect|listen)|process\.(spawn|spawn\.confined|thread))$/;
const MAX_LENGTH = 200;

// Checking a known name allocates nothing. The bound stops hostile names from filling the heap.
const known = table<true>();
let room = 1024;
let latest = "*";

/** Throws unless `name` is a well-formed permission that misspells no built-in one. */
export function checkPermission(name: unknown): string {
  if (name === latest) return latest;
  if (typeof name === "string" && known[name]) return (latest = name);
  if (typeof name !== "string" || name.length > MAX_LENGTH || !matches(WELL_FORMED, name)) {
    throw CapError.argument("A permission", 'a dotted name such as "fs.read", or "*"', name);
  }
  if (matches(IN_BUILT_IN_FAMILY, name) && !matches(BUILT_IN, name)) {
    throw CapError.argument(
      "A built-in permission",
      "fs.read, fs.write, net.connect, net.listen, env.read, env.write, process.spawn, process.spawn.confined or process.thread",
      name,
    );
  }
  if (room > 0) {
    room--;
    known[name] = true;
  }
  return name;
}
