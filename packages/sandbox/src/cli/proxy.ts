// `--proxy`. A command can read every process's command line, so a password must not stay in one.
import { readFileSync } from "node:fs";
import { allows, combine, type Cap } from "@capward/core";
import { proxied } from "@capward/std";

type CommandCap = Cap<"fs" | "net" | "env.read" | "process.spawn.confined">;

const FROM_VARIABLE = "env:";

/** The proxy's URL, from the flag itself or from the variable that it names. */
export function proxyUrl(given: readonly string[]): string | undefined {
  if (given.length > 1) throw new Error("--proxy can be given only once.");
  const [text] = given;
  if (!text?.startsWith(FROM_VARIABLE)) return text;
  const url = process.env[text.slice(FROM_VARIABLE.length)];
  if (!url) throw new Error("--proxy names a variable that is not set.");
  return url;
}

/** The same, except that it connects only through the proxy. */
export function through(all: CommandCap, url: string): CommandCap {
  const rest = all.narrow("fs", "net.listen", "env.read", "process.spawn.confined");
  return combine(rest, proxied(all.narrow("net.connect"), url)) as CommandCap;
}

function isShownByAncestor(secret: string): boolean {
  try {
    for (let pid = process.ppid; pid > 0;) {
      if (readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(secret)) return true;
      pid = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1]);
    }
  } catch {
    // What this process cannot read, its command cannot.
  }
  return false;
}

/** Takes a URL's credentials out of this process's command line. Throws if they show elsewhere. */
export function hideCredentials(url: string, cap: Cap): void {
  const secret = /^[^/]*\/\/(.+@)/s.exec(url)?.[1];
  if (secret === undefined) return;
  process.title = "capward run";
  if (isShownByAncestor(secret))
    throw new Error(
      "The command could read the proxy's password in the command line of the program that started this one. Put the URL in a variable, and use --proxy env:NAME.",
    );
  const [passed] =
    Object.entries(process.env).find(
      ([name, value]) => value?.includes(secret) && allows(cap, "env.read", name),
    ) ?? [];
  if (passed !== undefined)
    throw new Error(`The command would get the proxy's password in the variable ${passed}.`);
}
