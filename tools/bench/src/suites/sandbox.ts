import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sandbox } from "capward";
import { notRun, type Figure } from "../measure.js";
import { commands } from "../sandbox/commands.js";
import { ending } from "../sandbox/ending.js";
import { grant } from "../sandbox/grant.js";
import { startPeer } from "../sandbox/peer.js";
import { starting } from "../sandbox/starting.js";
import { downloading } from "../sandbox/working.js";

export default async function suite(): Promise<Figure[]> {
  const support = sandbox.support();
  if (!support.supported) return [notRun("Confined children", support.reason)];
  const top = realpathSync(mkdtempSync(join(tmpdir(), "capward-bench-")));
  const work = join(top, "work");
  mkdirSync(work);
  // The peer puts its mount points in the working directory.
  process.chdir(work);
  const peer = await startPeer(top, work);
  try {
    // First, because the peer searches the working directory at each start.
    const starts = await starting(grant(work), peer);
    const ended = await ending(grant(work));
    return [...starts, ended, ...(await commands(work, peer)), await downloading(work)];
  } finally {
    if (typeof peer !== "string") await peer.stop();
    rmSync(top, { recursive: true, force: true });
  }
}
