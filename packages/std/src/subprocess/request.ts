import { fileURLToPath } from "node:url";
import { CapError } from "@capward/core";
import { canonical, checkName, checkValue } from "../env/names.js";
import { invalidType, snapshot, type Options } from "../options.js";
import { isUrl } from "../realm.js";

/** A call's arguments, each read once. */
export interface Request {
  readonly file: string;
  readonly args: readonly string[];
  readonly options: Options;
  readonly cwd: string | undefined;
  /** `undefined` keeps a variable from the child. */
  readonly passed: ReadonlyMap<string, string | undefined>;
}

/** As Node turns an argument or a value into text. */
function text(value: unknown): string {
  if (typeof value === "symbol") throw invalidType("args or options.env", "free of symbols");
  return String(value);
}

function readPassed(env: unknown): Request["passed"] {
  const passed = new Map<string, string | undefined>();
  if (env === undefined || env === null) return passed;
  if (typeof env !== "object") throw invalidType("options.env", "of type object");
  for (const key in env) {
    const name = checkName("A name in options.env", key);
    const value = (env as Options)[name];
    passed.set(canonical(name), value === undefined ? value : checkValue(name, text(value)));
  }
  return passed;
}

function readCwd(cwd: unknown): string | undefined {
  if (cwd === undefined || cwd === null) return undefined;
  if (typeof cwd === "string") return cwd;
  if (isUrl(cwd)) return fileURLToPath(cwd);
  throw invalidType("options.cwd", "a string or a file URL");
}

export function readRequest(file: unknown, second: unknown, third: unknown): Request {
  if (typeof file !== "string") throw invalidType("file", "of type string");
  const hasArgs = Array.isArray(second) || second === undefined || second === null;
  const given = (hasArgs ? third : second) ?? {};
  if (typeof given !== "object" || Array.isArray(given)) {
    throw invalidType("options", "of type object");
  }
  const args = Array.isArray(second) ? Array.from(second as unknown[], text) : [];
  if (file === "" || [file, ...args].some((word) => word.includes("\0"))) {
    const message = "A program needs a name, and neither that nor an argument may hold NUL.";
    throw new CapError("ERR_CAP_ARGUMENT", message);
  }
  const options = snapshot(given);
  if (Array.isArray(options["stdio"])) options["stdio"] = Array.from(options["stdio"] as unknown[]);
  return { file, args, options, cwd: readCwd(options["cwd"]), passed: readPassed(options["env"]) };
}
