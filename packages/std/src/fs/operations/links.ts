import { invalidType } from "../../options.js";
import { ambient, type Task } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { READ_WRITE, WRITE } from "../call/flags.js";
import { native, pathText } from "../paths/text.js";
import { entry, object, unfollowed } from "../resolve/locate.js";
import { at } from "../resolve/place.js";
import { reachAt } from "./rename.js";

/** What a link says is only text. It is judged each time that the link is followed. */
export function* symlink(call: Call, target: unknown, path: unknown, type?: unknown): Task<void> {
  if (call.isUnscoped(WRITE, path))
    return yield* ambient<void>(call.sync, "symlink", target, path, type);
  const place = yield* entry(call, call.begin(WRITE, path));
  const text = pathText(target);
  if (text === undefined)
    throw invalidType("target", "of type string or an instance of Buffer or URL");
  const written = [text, place.written] as const;
  call.authorize(at(place, WRITE, "link"));
  yield* call.act(written, "symlink", native(text), reached(place, "symlink", written), type);
}

/** A second name gives every access to the file that its new place allows. */
export function* link(call: Call, existingPath: unknown, newPath: unknown): Task<void> {
  if (call.isUnscoped(READ_WRITE, existingPath, WRITE, newPath)) {
    return yield* ambient<void>(call.sync, "link", existingPath, newPath);
  }
  const written = [call.begin(READ_WRITE, existingPath), call.begin(WRITE, newPath)] as const;
  // Linux links a symbolic link itself. Other systems may link what it leads to.
  const from = yield* (process.platform === "linux" ? unfollowed : object)(call, written[0]);
  const to = yield* entry(call, written[1]);
  const isLink =
    process.platform === "linux" &&
    (yield* reachAt(call, from)) === "link" &&
    !from.via.endsWith("/");
  call.authorize([...at(from, READ_WRITE), ...at(to, WRITE, isLink ? "link" : "file")]);
  const source = reached(from, "link", written);
  try {
    // The system reports a missing source before a bad destination.
    if (to.failure) yield* ambient(call.sync, "lstat", source);
  } catch (error) {
    throw restated(error, ...written, "link");
  }
  yield* call.act(written, "link", source, reached(to, "link", written));
}
