import { invalidType } from "../../options.js";
import { ambient, constants, type Task } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { codeOf } from "../call/errors.js";
import { READ, WRITE } from "../call/flags.js";
import { absentIfHidden } from "../hidden.js";
import { endsInSeparator } from "../paths/rules.js";
import { object, opening } from "../resolve/locate.js";
import { at } from "../resolve/place.js";

const { COPYFILE_EXCL, O_CREAT, O_EXCL, O_NOFOLLOW, O_WRONLY } = constants;

export function* copyFile(call: Call, src: unknown, dest: unknown, given?: unknown): Task<void> {
  if (call.isUnscoped(READ, src, WRITE, dest))
    return yield* ambient<void>(call.sync, "copyFile", src, dest, given);
  const written = [call.begin(READ, src), call.begin(WRITE, dest)] as const;
  const mode = given ?? 0;
  if (typeof mode !== "number") throw invalidType("mode", "of type number");
  const exclusive = (mode & COPYFILE_EXCL) !== 0;

  const from = yield* object(call, written[0]);
  for (let tries = 1; ; tries++) {
    const [to, bits] = yield* opening(
      call,
      written[1],
      O_WRONLY | O_CREAT | (exclusive ? O_EXCL : 0),
    );
    call.willOpen(2);
    const accesses = [...at(from, READ), ...at(to, WRITE)];
    try {
      call.authorize(accesses);
    } catch (error) {
      throw absentIfHidden(error, call, accesses, "copyfile", ...written);
    }
    // Copying has no "do not follow", but making a file exclusively never follows a link.
    const isNew = (bits & O_NOFOLLOW) !== 0 && (exclusive || !endsInSeparator(to.via));
    const paths = [reached(from, "copyfile", written), reached(to, "copyfile", written)];
    try {
      return yield* call.act<void>(
        written,
        "copyFile",
        ...paths,
        isNew ? mode | COPYFILE_EXCL : mode,
      );
    } catch (error) {
      if (exclusive || codeOf(error) !== "EEXIST" || tries === 3) throw error;
    }
  }
}
