import { fileURLToPath } from "node:url";
import { claimRoot, combine } from "@capward/core";
import { sandbox } from "@capward/sandbox";
import { dir } from "@capward/std";
import { fixFor } from "./fixes.js";
import type { Report } from "./report.js";

const TIMEOUT_MS = 60_000;
/** It lists the directory that it is granted, and then one that it is not. */
const CHILD = `
  fs.readdirSync(".");
  try { fs.readdirSync("/"); } catch (error) { process.stdout.write(error.code); }`;

async function whyStartFails(): Promise<string | undefined> {
  try {
    const cwd = fileURLToPath(new URL(".", import.meta.url));
    const root = claimRoot();
    const cap = combine(
      root.grant("process.spawn.confined"),
      // With an exception, this process has to answer the child's calls, so that is tried too.
      root.grant("fs.read").within(dir(cwd, { except: ["**/.env"] })),
    );
    root.seal();
    const options = { cwd, timeout: TIMEOUT_MS };
    const { stdout } = await sandbox.execFile(cap, process.execPath, ["-e", CHILD], options);
    return stdout === "EACCES" ? undefined : "a child was not refused what it was not granted";
  } catch (error) {
    return `a child failed: ${String(error)}`;
  }
}

function unavailable(reason: string): Report["sandbox"] {
  const notes = [`No child can be confined: ${reason.replace(/\.$/, "")}.`];
  return { status: "unavailable", level: null, notes, fix: fixFor(reason) };
}

export async function checkSandbox(): Promise<Report["sandbox"]> {
  const support = sandbox.support();
  if (!support.supported) return unavailable(support.reason);
  const failure = await whyStartFails();
  if (failure !== undefined) return unavailable(failure);
  const { level, weaker } = support;
  const notes = [`A child was started and confined, with Landlock ${level}.`, ...weaker];
  return weaker.length === 0
    ? { status: "works", level, notes, fix: null }
    : { status: "weaker", level, notes, fix: "Use Linux 6.12 or later." };
}
