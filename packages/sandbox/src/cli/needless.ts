// What programs try and do without. Allowing it would not mend a failure.
import path from "node:path";
import type { Observation } from "../serve/context.js";
import { TOOLS } from "./caution.js";
import { belowHome } from "./paths.js";
import { headOf } from "./programs.js";

/** Names are looked up for the command, so it needs nothing of the resolver's. */
const SYSTEM_FILES =
  /^\/(proc|sys|etc\/zsh)\/|\/etc\/(npmrc|pip\.conf|machine-id)$|^\/(etc|run)\/(.*\/)?(stub-)?resolv\.conf$/;
const HOME_FILES =
  /^\.(npmrc|npm|cache|node_modules|node_libraries|terminfo|inputrc|profile|bash\w+|z(shenv|shrc|profile|login)|vim\w*|\w+_history|config\/git\/(ignore|attributes))(\/|$)/;
const SYSTEM_SOCKETS = /^unix:(\/var)?\/(run\/(nscd|systemd\/(userdb|journal))\/|dev\/log$)/;
const SCRIPT_COMMANDS = new Set(["test", "t", "run", "run-script", "start"]);

function npmRegistry(): string {
  const url = /^registry\s*=\s*(\S+)/m.exec(headOf(".npmrc"))?.[1] ?? "";
  const { hostname, port, protocol } = new URL(
    URL.canParse(url) ? url : "https://registry.npmjs.org",
  );
  return `${hostname}:${port || (protocol === "http:" ? 80 : 443)}`;
}

/** npm asks its registry for a newer npm while it runs a script. */
function isUpdateCheck(target: string, [file = "", ...args]: readonly string[]): boolean {
  const action = args.find((word) => !word.startsWith("-")) ?? "";
  return path.basename(file) === "npm" && SCRIPT_COMMANDS.has(action) && target === npmRegistry();
}

export function isNeedless(
  { permission, target, isProbe }: Observation,
  command: readonly string[],
): boolean {
  if (isProbe) return true;
  if (permission === "net.connect")
    return SYSTEM_SOCKETS.test(target) || isUpdateCheck(target, command);
  if (permission === "fs.write") return /\/__pycache__(\/|$)/.test(target);
  if (permission !== "fs.read") return false;
  const inHome = belowHome(target) ?? "";
  return SYSTEM_FILES.test(target) || (HOME_FILES.test(inHome) && !TOOLS.test(inHome));
}
