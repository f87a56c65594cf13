import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Cap, CapError, claimRoot, confinedFs, dir, fs, lend, limited, logged, revocable } from "capward";

const outcome = async (call: () => unknown): Promise<unknown> => {
  try {
    return await call();
  } catch (error) {
    return error instanceof CapError ? error.code : error;
  }
};
const base = mkdtempSync("data-");
writeFileSync(join(base, ".env"), "secret");
const note = join(base, "note.txt");
const log = logged(claimRoot().grant("fs").within(dir(base, { except: [".env"] })));
const { cap, revoke } = revocable(log.cap);
const read = (reader: Cap<"fs.read">, path: string): Promise<string> => fs.readFile(reader, path, "utf8");

await fs.writeFile(cap, note, "hello");
console.log(await lend(cap.narrow("fs.read"), (lent) => read(lent, note)));
console.log(await outcome(() => read(cap, join(base, ".env"))), await outcome(() => read(cap, "package.json")));
const handle = await fs.open(cap, note);
console.log((await handle.stat()).size);
await handle.close();
for await (const chunk of fs.createReadStream(cap, note, { start: 1 })) console.log(String(chunk));
console.log(confinedFs(cap, { cwd: base }).readFileSync("note.txt", "utf8"));
const once = limited(cap, { uses: 1 });
console.log(await read(once.cap, note), await outcome(() => read(once.cap, note)), once.remaining());
revoke();
console.log(await outcome(() => read(cap, note)), log.entries().at(-1)?.code);
