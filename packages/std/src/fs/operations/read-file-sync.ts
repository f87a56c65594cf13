import { allows, startUse, type Cap } from "@capward/core";
import { checkSpare, isOutOfDescriptors } from "../../libraries/ambient-shortage.js";
import { ambientReadFileSync, now } from "../call/ambient.js";
import { restated } from "../call/errors.js";
import { syncForm } from "../call/forms.js";
import { isUnmetered } from "../call/metering.js";
import { isShortage, judging } from "../call/shortage.js";
import { absentIfHidden } from "../hidden.js";
import { native } from "../paths/text.js";
import type { Held } from "../resolve/holder.js";
import { Located } from "../resolve/located.js";
import { holder, linkless } from "../resolve/platform.js";
import { PathTrace } from "../resolve/path-trace.js";
import { readJudged, readLinkless } from "./read-linkless.js";
import { operations } from "./table.js";

const general = syncForm(operations.readFile);
const permission = "fs.read";

/**
 * The commonest sync call takes microseconds, in which the general machinery would show. This is
 * the same sequence for a plain path that exists; all else goes the general way.
 */
export function readFileSync(cap: Cap, path: unknown, options?: unknown): unknown {
  if (
    typeof path !== "string" ||
    !path.isWellFormed() ||
    path.includes("\0") ||
    (options !== undefined && (typeof options !== "string" || !Buffer.isEncoding(options)))
  ) {
    return general(cap, path, options);
  }
  const use = startUse(cap);
  if (allows(cap, permission)) {
    if (!isUnmetered(cap)) return general(cap, path, options);
    use.authorize({ permission, target: path, unscoped: true });
    return ambientReadFileSync(path, options);
  }
  use.require(permission, path);
  const content = readLinkless(cap, use, path, options);
  if (content !== undefined) return content;
  let held: Held;
  try {
    held = now(holder()(true, path));
  } catch (error) {
    if (isShortage(error)) throw restated(error, path);
    return general(cap, path, options);
  }
  // A path that is its own real name can be read with the one descriptor that holds it.
  const calls = held.real === path ? linkless() : null;
  let isHeld = true;
  try {
    if (!calls && !isUnmetered(cap)) checkSpare(1);
    const facts = new Located(held.real, "itself", new PathTrace(path, true));
    const access = { permission, target: held.real, written: path, facts } as const;
    try {
      judging(() => use.authorize(access));
    } catch (error) {
      throw absentIfHidden(error, { cap, use }, [access], "open", path);
    }
    try {
      return ambientReadFileSync(native(held.via), options);
    } catch (error) {
      if (!calls || !isOutOfDescriptors(error)) throw error;
      isHeld = false;
      held.release();
      return readJudged(calls, path, options, error);
    }
  } catch (error) {
    throw restated(error, path);
  } finally {
    if (isHeld) held.release();
  }
}
