import type { Request } from "./request.js";

/** Variables that make the dynamic linker, the C library or a common interpreter load other code. */
const LOADERS = new RegExp(
  `^(${[
    "(LD|DYLD|LDR|_RLD|BASH_FUNC)_.*|LIBPATH|SHLIB_PATH|GCONV_PATH|GLIBC_TUNABLES|LOCPATH|NLSPATH",
    "OPENSSL_(CONF|ENGINES|MODULES)",
    "NODE_(OPTIONS|PATH|REPL_EXTERNAL_MODULE|V8_COVERAGE|COMPILE_CACHE)",
    "BASH_ENV|ENV|SHELLOPTS|BASHOPTS|PS4|ZDOTDIR",
    "PYTHON(PATH|HOME|STARTUP|USERBASE|WARNINGS|BREAKPOINT|INSPECT|PYCACHEPREFIX)",
    "PERL(5?LIB|5OPT|5DB)|RUBY(LIB|OPT)|LUA_(INIT|C?PATH).*|PHPRC|PHP_INI_SCAN_DIR",
    "CLASSPATH|(_|JDK_)JAVA_OPTIONS|JAVA_TOOL_OPTIONS|DOTNET_STARTUP_HOOKS|COR(ECLR)?_PROFILER.*",
  ].join("|")})$`,
  "s",
);

export function isLoader(canonicalName: string): boolean {
  return LOADERS.test(canonicalName);
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null;
}

/** Past the third place, "inherit" hands over whichever file has that number in this process. */
export function isPlainStdio(entry: unknown, place: number): boolean {
  if (entry === "inherit") return place < 3;
  if (typeof entry === "string" || !isGiven(entry)) return true;
  if (typeof entry === "number") return entry === 0 || entry === 1 || entry === 2;
  return entry === process.stdout || entry === process.stderr || entry === process.stdin;
}

/** Why a call would do more than run the program that it names, if it would. */
export function hazardOf({ options, passed }: Request): string | undefined {
  const { shell, argv0, uid, gid, stdio, windowsVerbatimArguments } = options;
  if (shell) return "a shell can run any program. Pass the arguments as an array";
  if (windowsVerbatimArguments) return "windowsVerbatimArguments lets one argument become several";
  if (isGiven(argv0)) return "argv0 can make one file act as another program";
  if (isGiven(uid) || isGiven(gid)) return "uid and gid would run it as someone else";
  if (Array.isArray(stdio) && !stdio.every(isPlainStdio)) {
    return 'stdio names a descriptor other than the standard three. Use "pipe"';
  }
  for (const [name, value] of passed) {
    if (value !== undefined && isLoader(name)) return `${name} can make it load other code`;
  }
  return undefined;
}
