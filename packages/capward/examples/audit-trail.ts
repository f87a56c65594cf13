// Watches what a plugin does, and works out the smallest grant that it needs.
import { claimRoot, dir, fs, logged, smallestGrant, type Cap } from "capward";

const home = new URL("../..", import.meta.url);
const root = claimRoot();
const files = root.grant("fs").within(dir(home));
root.seal();

async function plugin(cap: Cap<"fs">): Promise<void> {
  await fs.readFile(cap, new URL("package.json", home));
  await fs.readFile(cap, new URL("../secrets.txt", home)).catch(() => undefined);
}

const trail = logged(files);
await plugin(trail.cap);

for (const { allowed, permission, target, code } of trail.entries()) {
  console.log([allowed ? "allowed" : "refused", permission, target, code].join(" ").trim());
}
console.log("It needs only", smallestGrant(trail.entries()));
