// What a hint must not propose. The command chooses what it is refused, so it can ask for anything,
// and a person pastes the line without much thought.
import { realpathSync } from "node:fs";
import path from "node:path";
import { isAmong, systemPathsWith } from "../policy/system-paths.js";
import { ancestorsOf, belowHome, contains, holdsHome, isBroad, statsOf } from "./paths.js";

const SECRET =
  /\/(\.(ssh|gnupg|aws|azure|kube|docker|netrc|npmrc|pypirc|pgpass|git-credentials|env(\.[^/]*)?)(\/|$)|(id_(rsa|ecdsa|ed25519)|[^/]*\.(pem|key|p12))$)/;
/** The system's own directories, as against those that may be someone's project, such as /app. */
const SYSTEM = /^\/(bin|boot|dev|etc|lib\w*|nix|opt|proc|run|sbin|snap|sys|usr|var)(\/|$)/;
const NEVER_A_PROJECT =
  /^\/((boot|dev|etc|proc|run|sys)(\/.*)?|home|media|mnt|opt|root|srv|tmp|usr(\/local)?|var(\/[^/]+)?)$/;
const SYSTEM_DATA = /^\/(dev|etc|proc|run|sys|var)\//;
const SCRATCH = /^\/var\/tmp\//;
/** Below the home directory: installed languages and tools, which hold no credentials. */
export const TOOLS =
  /^(\.(asdf|bun|deno|nvm|pyenv|rbenv|rustup|sdkman|volta)|\.cargo\/(bin|registry)|\.npm\/_npx|\.cache\/(ms-playwright|node\/corepack|puppeteer)|\.local\/(bin|lib|pipx|share\/(fnm|mise|pipx|pnpm|uv\/(python|tools))))(?=\/|$)/;
const GIT_SETTINGS =
  /^(\.gitconfig|\.gitignore(_global)?|\.config\/git\/(config|ignore|attributes))$/;
const RUN_LATER = /\/(\.git|bin|node_modules)(\/|$)/;
const MARKS = [".git", "package.json", "pyvenv.cfg"];
const LINK_LOCAL = /^(169\.254\.|\[fe80:|\[fd00:ec2:|metadata\.google\.internal:)/;
const READABLE_BY_ALL = 0o004;

const isInstalled = (target: string): boolean => isAmong(systemPathsWith([]).readable, target);

const isMarked = (directory: string): boolean =>
  MARKS.some((name) => statsOf(`${directory}/${name}`));

function couldBeProject(directory: string): boolean {
  const isSettings = /^\.[^/]*$/.test(belowHome(directory) ?? "");
  return !(
    holdsHome(directory) ||
    NEVER_A_PROJECT.test(directory) ||
    isSettings ||
    isInstalled(directory)
  );
}

/** The working directory, or the repository or package around it. */
function isInProject(target: string): boolean {
  const cwd = process.cwd();
  const roots = ancestorsOf(cwd).filter(isMarked);
  return [cwd, ...roots].some((root) => contains(root, target) && couldBeProject(root));
}

export const holdsSecrets = (target: string): boolean => SECRET.test(target);

export function isSystemSoftware(target: string): boolean {
  if (isInstalled(target)) return true;
  const isSoftware = /^\/(boot|etc|usr)(\/|$)/.test(target);
  return isSoftware && belowHome(target) === undefined && !isInProject(target);
}

/** A path that was real when it was refused may have become a link since. */
function leadsElsewhere(target: string): boolean {
  try {
    return realpathSync.native(target) !== target;
  } catch {
    return false;
  }
}

function againstWriting(target: string): string | undefined {
  const inHome = belowHome(target);
  if (inHome === undefined && SYSTEM.test(target) && !SCRATCH.test(target))
    return "part of the system";
  if (path.dirname(target) === "/") return "part of the system";
  const searched = (process.env["PATH"] ?? "").split(":").filter((one) => path.isAbsolute(one));
  if (
    RUN_LATER.test(target) ||
    searched.some((one) => contains(target, one) || contains(one, target))
  )
    return "holds programs that you run";
  return inHome?.startsWith(".") ? "your settings" : undefined;
}

function againstReading(target: string): string | undefined {
  const inHome = belowHome(target);
  if (inHome !== undefined && (TOOLS.test(inHome) || GIT_SETTINGS.test(inHome))) return undefined;
  if (inHome?.startsWith(".")) return "may hold secrets";
  const stats = statsOf(target);
  if (stats && !(stats.mode & READABLE_BY_ALL)) return "private";
  // A directory that all may list can hold files that only root may read.
  const isSystems = inHome === undefined && SYSTEM_DATA.test(target) && !SCRATCH.test(target);
  return isSystems && (!stats?.isFile() || target.startsWith("/proc/"))
    ? "part of the system"
    : undefined;
}

/** Why a person should decide on this path, if there is a reason. */
export function cautionAboutPath(verb: "read" | "write", target: string): string | undefined {
  if (holdsSecrets(target)) return "may hold secrets";
  if (leadsElsewhere(target)) return "a symlink";
  if (verb === "write" && isInstalled(target)) return "part of the system";
  if (isInProject(target)) return undefined;
  const isDirectory = statsOf(target)?.isDirectory();
  // Such as ~/Documents.
  const isPersonal = /^[^/]+$/.test(belowHome(target) ?? "") && !isMarked(target);
  if (isDirectory && (isBroad(target) || isPersonal || NEVER_A_PROJECT.test(target))) {
    const isTool = verb === "read" && TOOLS.test(belowHome(target) ?? "");
    if (!isTool) return "too broad";
  }
  if (/^\/(home\/|root\/)/.test(target) && belowHome(target) === undefined)
    return "in another user's home";
  return verb === "write" ? againstWriting(target) : againstReading(target);
}

/** The same for `host:port` or `unix:PATH`. */
export function cautionAboutAddress(target: string): string | undefined {
  if (!target.startsWith("unix:"))
    return LINK_LOCAL.test(target) ? "may give out this machine's credentials" : undefined;
  const socket = target.slice("unix:".length);
  return isInProject(socket) && !leadsElsewhere(socket)
    ? undefined
    : "a service outside the project";
}
