import { holdingMethod, loadKoffi } from "@capward/std/internal";
import { fixFor, USE_LINUX } from "./fixes.js";
import type { Report } from "./report.js";

const SAFE = "A symlink that is swapped during a call cannot redirect it.";
const UNSAFE = "File scopes hold, but not against a process that swaps in a symlink during a call.";

function withoutOpenat2(): { reason: string; fix: string } {
  try {
    loadKoffi();
  } catch {
    return { reason: "koffi could not be loaded", fix: fixFor("koffi") };
  }
  return {
    reason: "openat2 cannot be used",
    fix: "Use Node without --permission, on Linux 5.6 or later for x86-64 or arm64, and allow openat2 in any seccomp profile.",
  };
}

export function checkPaths(): Report["paths"] {
  const method = holdingMethod();
  if (method === "openat2") return { status: "works", method, notes: [SAFE], fix: null };
  if (method === "proc") {
    const { reason, fix } = withoutOpenat2();
    const notes = [SAFE, `Paths are checked through /proc, which is slower: ${reason}.`];
    return { status: "works", method, notes, fix };
  }
  const [need, fix] =
    process.platform === "linux"
      ? ["a /proc that it can read", "Mount /proc, and let this process read it."]
      : ["Linux", USE_LINUX];
  const notes = [UNSAFE, `To stop that, Capward needs ${need}.`];
  return { status: "unavailable", method, notes, fix };
}
