import { CapError, type Use } from "@capward/core";
import type { Options } from "../options.js";
import type { NetPermission } from "./destination.js";

/** Whether any of these options, each of which could lead past a scope, is given. That needs an unscoped grant. */
export function allowBypass(
  use: Use,
  permission: NetPermission,
  options: Options,
  names: readonly string[],
  written?: string,
): boolean {
  const name = names.find((each) => options[each] !== undefined && options[each] !== null);
  if (name === undefined) return false;
  try {
    use.authorize({ permission, target: written, unscoped: true });
    return true;
  } catch (error) {
    if (!(error instanceof CapError) || error.code !== "ERR_CAP_SCOPE") throw error;
    const message = `${permission} with the ${name} option is refused: a host scope cannot judge where that leads. Leave it out.`;
    throw new CapError(error.code, message, { permission, target: written });
  }
}
