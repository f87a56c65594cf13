// Configuration may be read while the program starts, and never again.
import { claimRoot, dir, fs, revocable, type CapError } from "capward";

const manifest = new URL("../../package.json", import.meta.url);
const root = claimRoot();
const config = root.grant("fs.read").within(dir(new URL(".", manifest)));
root.seal();

// With keepOpen, a pool or a log file that was opened during start-up would stay open.
const startUp = revocable(config, { keepOpen: true });
const { name } = JSON.parse(await fs.readFile(startUp.cap, manifest, "utf8")) as { name: string };
console.log(`Loaded ${name}`);
startUp.revoke("start-up is over");

await fs
  .readFile(startUp.cap, manifest)
  .catch((error: CapError) => console.log(`After start-up: ${error.code}`));
