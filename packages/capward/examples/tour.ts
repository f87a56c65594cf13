// Summarises a directory through a read-only capability, then tries what that must not allow.
import path from "node:path";
import { CapError, claimRoot, dir, fs, revocable, type Cap } from "capward";

const directory = path.resolve(process.argv[2] ?? ".");
const root = claimRoot();
const { cap: reader, revoke } = revocable(root.grant("fs.read").within(dir(directory)));
root.seal();

/** File names can hold terminal control codes. */
const plain = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_C}]/gu, "?");

// The signature says all that this function can do: read files.
async function summarise(cap: Cap<"fs.read">, top: string): Promise<void> {
  const entries = await fs.readdir(cap, top, { recursive: true, withFileTypes: true });
  const kinds = new Map<string, { files: number; bytes: number }>();
  let unread = 0;
  for (const entry of entries.filter((e) => e.isFile())) {
    const content = await fs
      .readFile(cap, path.join(entry.parentPath, entry.name))
      .catch(() => undefined);
    if (!content) {
      unread++;
      continue;
    }
    const kind = path.extname(entry.name) || "(none)";
    const { files, bytes } = kinds.get(kind) ?? { files: 0, bytes: 0 };
    kinds.set(kind, { files: files + 1, bytes: bytes + content.length });
  }
  const largest = [...kinds].sort(([, a], [, b]) => b.bytes - a.bytes);
  for (const [kind, { files, bytes }] of largest.slice(0, 10)) {
    console.log(
      `  ${plain(kind).padEnd(10)} ${String(files).padStart(6)} files ${String(bytes).padStart(12)} bytes`,
    );
  }
  if (largest.length > 10) console.log(`  and ${largest.length - 10} more kinds`);
  if (largest.length === 0) console.log("  no files");
  if (unread > 0) console.log(`  ${unread} files could not be read`);
}

async function attempt(what: string, action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
    console.log(`\n${what}: allowed`);
  } catch (error) {
    if (!(error instanceof CapError)) throw error;
    console.log(`\n${what}: ${error.code}\n  ${error.message}`);
  }
}

console.log(`Reading with ${String(reader)}\n`);
try {
  await summarise(reader, directory);
} catch (error) {
  console.error(plain(`Cannot summarise ${directory}: ${(error as Error).message}`));
  process.exit(1);
}

await attempt("A path outside", () => fs.readdir(reader, path.dirname(directory)));
// The compiler rejects the next two, so it takes a cast to show that the run time does too.
await attempt("A write", () =>
  fs.writeFile(reader as Cap<"fs">, path.join(directory, "note.txt"), "hello"),
);
const forged = { permissions: ["fs.read"] } as unknown as Cap<"fs.read">;
await attempt("A forged token", () => fs.readdir(forged, directory));
revoke("the tour is over");
await attempt("A read after revocation", () => fs.readdir(reader, directory));
