// Replays the file specs on the methods that this system would not choose. Their graphs must exist.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const REPLAY = new URL("../../../../tools/verify/dist/replay/specs.js", import.meta.url);
const SPECS = ["exceptions", "fileLife", "filePermissions"];
const HIDE_PROC = new URL("./hide-proc.mjs", import.meta.url).href;

const methods = {
  "/proc": [fileURLToPath(REPLAY), ...SPECS, "files"],
  // `files` has races in it, which the portable method is known to lose.
  portable: ["--import", HIDE_PROC, fileURLToPath(REPLAY), ...SPECS],
};
for (const [name, args] of Object.entries(methods)) {
  console.log(`On the ${name} method:`);
  const { status } = spawnSync(process.execPath, ["--no-addons", ...args], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
