// A migration gets half a second of write access. Usage: node timed-migration.js DIRECTORY
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { CapError, claimRoot, dir, expiring, fs, type Cap } from "capward";

const RECORDS = 1000;
const [, , directory] = process.argv;
if (directory === undefined) throw new Error("Name an empty directory to write to.");
const root = claimRoot();
const output = root.grant("fs.write").within(dir(directory));
root.seal();

let migrated = 0;
async function migrate(cap: Cap<"fs.write">, to: string): Promise<void> {
  for (; migrated < RECORDS; migrated++) {
    await fs.writeFile(cap, path.join(to, `${migrated}.json`), JSON.stringify({ version: 2 }));
    await setTimeout(20);
  }
}

try {
  await migrate(expiring(output, { ms: 500 }).cap, directory);
} catch (error) {
  if (!(error instanceof CapError)) throw error;
  console.log(`Migrated ${migrated} of ${RECORDS} records, then ${error.code}`);
}
