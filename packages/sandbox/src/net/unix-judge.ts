// Puts a child's use of a Unix socket to its capability.
import { fromBytes, namedSocketAccess } from "@capward/std/internal";
import { AF_UNIX, EINVAL } from "../kernel/constants.js";
import { fail } from "../kernel/syscall-unchecked.js";
import type { Context } from "../serve/context.js";
import { familyOf } from "./address.js";
import { forbid } from "./judge.js";

type Permission = "net.connect" | "net.listen";

const MAX_ADDRESS_BYTES = 110;
/** The C library asks these about hosts and users, and does as well without them. */
const NAME_SERVICES =
  /^(\/var)?\/run\/(nscd|systemd\/(userdb|resolve))\/|^\/var\/lib\/sss\/pipes\/nss$/;

export const isNameService = (real: string): boolean => NAME_SERVICES.test(real);

/** The path in an address. An abstract name, which belongs to no directory, is refused. */
export function pathIn(context: Context, permission: Permission, given: Buffer): string {
  if (familyOf(given) !== AF_UNIX || given.length > MAX_ADDRESS_BYTES) fail(EINVAL);
  const [path = "", abstract = ""] = fromBytes(given.subarray(2)).split("\0");
  if (path) return path;
  const target = `the abstract socket @${abstract}`;
  context.observe?.({ permission: "net", target, allowed: false });
  return forbid(context, permission, `@${abstract}`);
}

/** Allows a socket that the capability names. For any other it gives false, and has no effect. */
export function allowNamed(context: Context, permission: Permission, real: string): boolean {
  const { cap, use, observe } = context;
  const access = namedSocketAccess(cap, use, permission, real);
  if (!access) return false;
  let allowed = false;
  try {
    use.authorize(access);
    return (allowed = true);
  } finally {
    observe?.({ permission, target: `unix:${real}`, allowed });
  }
}

export function refuseSocket(context: Context, permission: Permission, real: string): never {
  if (!isNameService(real))
    context.observe?.({ permission, target: `unix:${real}`, allowed: false });
  return forbid(context, permission, real);
}
