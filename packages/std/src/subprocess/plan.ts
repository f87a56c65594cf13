import { CapError, type Access, type Cap, type Use } from "@capward/core";
import { startRefundable, type startInCustody } from "@capward/core/internal";
import { ambientNames } from "../env/ambient.js";
import { canonical } from "../env/names.js";
import { entriesOf, readable } from "../env/readable.js";
import type { Options } from "../options.js";
import { IS_DENO } from "../runtime.js";
import { findProgram, type Program } from "./find-unchecked.js";
import { hazardOf, isLoader } from "./hazards.js";
import { readRequest, type Request } from "./request.js";
import { checkRoom } from "./room-unchecked.js";
import { isBatchFile, vouchFor } from "./scopes.js";

/** An allowed call, in the form to hand to Node. */
export interface Plan {
  readonly use: Use;
  /** For a start that ran short of something before the program could run. */
  readonly giveBack: (() => void) | undefined;
  /** Restrictions that end the child although they have not served the start. */
  readonly boundTo?: Parameters<typeof startInCustody>[4];
  /** The program as the caller wrote it. */
  readonly written: string;
  readonly file: string;
  readonly args: readonly string[];
  readonly options: Options;
}

/** What differs between starting a child as it is and starting it confined. */
export interface SpawnHooks {
  readonly permission: "process.spawn" | "process.spawn.confined";
  /** The program that an unscoped call means. */
  find(request: Request, use: Use): Program | undefined;
  /** Further accesses, which are allowed with the start or not at all. */
  also(request: Request, use: Use, program: Program | undefined): Access[];
  /** Throws if the child could not be held to these variables. Nothing has been charged yet. */
  checkEnv?(env: Options, request: Request): void;
}

const UNCONFINED: SpawnHooks = {
  permission: "process.spawn",
  find: ({ file, cwd, passed }) => findProgram(file, cwd, passed.get("PATH")),
  also: (request) => (checkRoom("spawn", request), []),
};

/** Deno's synchronous forms add `env` to this process's variables, where it should replace them. */
export const SYNCHRONOUS: SpawnHooks = {
  ...UNCONFINED,
  also: (request) => (checkRoom("spawnSync", request), []),
  checkEnv(env, { file }) {
    if (!IS_DENO || ambientNames().every((name) => env[name] !== undefined)) return;
    const message =
      "In Deno, a synchronous call would give the child every environment variable. Use spawn or execFile.";
    throw new CapError("ERR_CAP_UNSUPPORTED", message, {
      permission: "process.spawn",
      target: file,
    });
  },
};

/** `grant("process.spawn").within(dir("./bin"))` looks right, and holds nothing. */
function requireStart(
  cap: Cap,
  use: Use,
  permission: SpawnHooks["permission"],
  target?: string,
): void {
  try {
    use.require(permission, target);
  } catch (error) {
    const isLacking = error instanceof CapError && error.code === "ERR_CAP_PERMISSION";
    if (!isLacking || cap.permissions.length > 0) throw error;
    const advice =
      'A scope drops the permissions of other families. To choose programs, use within(programs("git")).';
    throw new CapError(error.code, `${error.message} ${advice}`, { permission, target });
  }
}

/** Lets the capability refuse, so that its logs hear of it, and adds the reason. */
function authorizeUnscoped(use: Use, accesses: [Access, ...Access[]], hazard?: string): void {
  try {
    use.authorize(...accesses);
  } catch (error) {
    if (!hazard || !(error instanceof CapError) || error.code !== "ERR_CAP_SCOPE") throw error;
    const { permission, target } = error;
    if (permission !== accesses[0].permission) throw error;
    const message = `${permission} on "${target}" is refused under a scope: ${hazard}.`;
    throw new CapError(error.code, message, { permission, target });
  }
}

function environment(inherited: readonly string[], { passed }: Request): Options {
  const env = Object.create(null) as Options;
  // Node copies this one from the parent unless the key is present.
  env["NODE_V8_COVERAGE"] = undefined;
  for (const [name, value] of [...entriesOf(inherited), ...passed]) env[name] = value;
  return env;
}

function locate(
  request: Request,
  use: Use,
  hooks: SpawnHooks,
  isFree: boolean,
): Program | undefined {
  if (request.options["shell"]) return undefined;
  return isFree ? hooks.find(request, use) : findProgram(request.file, request.cwd);
}

/** Judges the program, its options and what it inherits, all as one use. */
export function plan(
  cap: Cap,
  file: unknown,
  second: unknown,
  third: unknown,
  hooks: SpawnHooks = UNCONFINED,
): Plan {
  const { permission } = hooks;
  const { use, giveBack } = startRefundable(cap);
  requireStart(cap, use, permission, typeof file === "string" ? file : undefined);
  const request = readRequest(file, second, third);
  const { file: written, args, cwd, passed } = request;
  const isFree = use.allows({ permission, unscoped: true });
  const program = locate(request, use, hooks, isFree);
  const hazard =
    hazardOf(request) ??
    (program && isBatchFile(program) ? "a batch file needs a shell" : undefined);
  const { names, accesses } = readable(use, (name) => {
    const known = canonical(name);
    return !passed.has(known) && (isFree || !isLoader(known));
  });
  accesses.push(...hooks.also(request, use, program));
  const env = environment(names, request);
  hooks.checkEnv?.(env, request);

  const access: Access = { permission, target: program?.entry ?? written, written };
  // Node does its own search for a program that was not found, so no scope can answer for that one.
  const isScoped = !isFree && !hazard && program !== undefined;
  if (isScoped) use.authorize({ ...access, facts: vouchFor(program) }, ...accesses);
  else authorizeUnscoped(use, [{ ...access, unscoped: true }, ...accesses], hazard);

  const options: Options = { ...request.options, cwd, env };
  if (!program) return { use, giveBack, written, file: written, args, options };
  options["argv0"] ??= program.entry;
  return { use, giveBack, written, file: isScoped ? program.real : program.entry, args, options };
}
