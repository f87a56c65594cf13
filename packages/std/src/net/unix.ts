// Unix sockets, which are judged by the path that remains when every link has been followed.
import { CapError, defineScope, isCap } from "@capward/core";
import type { Access, Cap, Scope, Use } from "@capward/core";
import { heedingOnly, MEMBER, scopesOf } from "@capward/core/internal";
import { now } from "../fs/call/ambient.js";
import { pathText } from "../fs/paths/text.js";
import { leadsTo } from "../fs/resolve/lead.js";
import { isUrl } from "../realm.js";
import { recipe } from "../recipe.js";
import type { NetPermission } from "./destination.js";
import { checkSocketFor, startNetUse } from "./refund.js";

/** Node 20 cuts a longer path short without a word, and so reaches another socket. */
const MAX_BYTES = process.platform === "linux" ? 107 : 103;

/** Facts which say that the target is resolved. A second look might find another path. */
const RESOLVED = Object.freeze({});

/** An abstract name, which starts with NUL, is in no directory. It stays as it is, and is in no scope. */
function resolved(path: string): string {
  return path.startsWith("\0") ? path : now(leadsTo(true, path))[0];
}

function checkedPath(value: unknown): string {
  const name = "Each argument of unixSockets";
  const text = isUrl(value) && value.protocol !== "file:" ? undefined : pathText(value);
  if (!text) throw CapError.argument(name, "a path, as a string, Buffer or file URL", value);
  if (text.includes("\0"))
    throw CapError.argument(name, "a path without NUL: anyone can take an abstract name", value);
  if (text.includes("*")) throw CapError.argument(name, 'one path, without "*"', value);
  return text;
}

export function grantedPath(text: string): string {
  const real = resolved(text);
  if (real.startsWith("/") && real.isWellFormed() && Buffer.byteLength(real) <= MAX_BYTES)
    return real;
  const wanted = `at most ${MAX_BYTES} bytes of UTF-8, counted from the root with links followed`;
  throw CapError.argument("The path of a Unix socket", wanted, real);
}

/**
 * The Unix sockets that these paths lead to now, for connecting and for listening. They need not
 * exist yet. A later change of working directory or link does not move the scope.
 *
 * @example
 * const database = root.grant("net.connect").within(unixSockets("/run/postgresql/.s.PGSQL.5432"));
 */
export function unixSockets(...paths: readonly (string | Buffer | URL)[]): Scope<"net"> {
  if (process.platform === "win32")
    throw new CapError("ERR_CAP_UNSUPPORTED", "unixSockets cannot judge the pipes of Windows.");
  if (paths.length === 0)
    throw new CapError("ERR_CAP_ARGUMENT", "unixSockets needs a path, and the list is empty.");
  const texts = paths.map(checkedPath);
  const name = `unixSockets(${texts.map((text) => JSON.stringify(text)).join(", ")})`;
  return socketScope({ name, granted: texts.map(grantedPath) });
}

export interface NamedSockets {
  readonly name: string;
  /** Real paths. */
  readonly granted: readonly string[];
}

const socketPredicates = new WeakSet<object>();

/** A scope that names each socket whose real path passes a test. */
export function socketScopeOf(
  name: string,
  isNamed: (real: string) => boolean,
  made?: ReturnType<typeof recipe>,
): Scope<"net"> {
  // Read as a relative path, "example.com:443" could be a link to a granted socket.
  const admits = (target: string, _permission: string, facts: unknown): boolean =>
    target.startsWith("/") && isNamed(facts === RESOLVED ? target : resolved(target));
  socketPredicates.add(admits);
  return defineScope("net", admits, { name, recipe: made });
}

/** A scope from paths that are resolved already. A worker calls this to remake one. */
export function socketScope(data: NamedSockets): Scope<"net"> {
  const { name, granted } = data;
  return socketScopeOf(name, (real) => granted.includes(real), recipe("socketScope", data));
}

/**
 * The access by which a member of `cap` that names this real path would allow it. It is for confined
 * children, to which a member without a scope gives no socket. `use` must be one of `cap`.
 */
export function namedSocketAccess(
  cap: Cap,
  use: Use,
  permission: NetPermission,
  real: string,
): Access | undefined {
  return scopesOf(cap, permission)
    .flatMap((scopes, member) =>
      scopes?.length && scopes.every((one) => socketPredicates.has(one))
        ? { permission, target: real, facts: RESOLVED, [MEMBER]: member }
        : [],
    )
    .find((access) => use.allows(access));
}

/** Node takes an empty path for none. */
export function isSocketPath(path: unknown): path is string {
  return typeof path === "string" && path !== "";
}

/**
 * Starts a call that may have a socket's path. A custom scope expects `host:port`, and one that
 * only keeps some hosts out would admit every socket, so no scope but `unixSockets` is asked.
 */
export function startSocketUse(cap: Cap, path: unknown): Use {
  return startNetUse(
    isSocketPath(path) && isCap(cap) ? heedingOnly(cap, recipe("socketScope")) : cap,
  );
}

/** Allows a use from `startSocketUse`, and gives the path to hand to Node. */
export function allowSocket(use: Use, permission: NetPermission, written: string): string {
  const unscoped = { permission, target: written, unscoped: true };
  use.require(permission, written);
  if (use.allows(unscoped)) {
    if (permission === "net.listen") checkSocketFor(use, unscoped);
    use.authorize(unscoped);
    return written;
  }
  const target = resolved(written);
  const access = { permission, target, written, facts: RESOLVED };
  if (permission === "net.listen") checkSocketFor(use, access);
  use.authorize(access);
  return target;
}
