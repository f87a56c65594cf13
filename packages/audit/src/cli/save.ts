import { mkdir, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { InputError, messageOf } from "../config/input-error.js";

/** A reader sees the old content or the new, never a part, even after a crash. */
export async function saveAtomically(file: string, text: string): Promise<void> {
  const draft = `${file}.${crypto.randomUUID()}.tmp`;
  try {
    await mkdir(dirname(file), { recursive: true });
    const handle = await open(draft, "wx");
    try {
      await handle.writeFile(text);
      await handle.sync().finally(() => handle.close());
      await rename(draft, file);
    } finally {
      await handle.close();
      await rm(draft, { force: true });
    }
  } catch (error) {
    throw new InputError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}
