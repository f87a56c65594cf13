import { accessSync, constants, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { readAmbient } from "../env/ambient.js";

/** Two links to one file are two programs: busybox, for one, acts on the name that it is called by. */
export interface Program {
  /** The name that it is called by, in its real directory. */
  readonly entry: string;
  /** The file that runs. */
  readonly real: string;
}

const WINDOWS = process.platform === "win32";

function programAt(file: string): Program | undefined {
  try {
    const entry = path.join(realpathSync.native(path.dirname(file)), path.basename(file));
    if (!statSync(file).isFile()) return undefined;
    const real = realpathSync.native(entry);
    accessSync(real, constants.X_OK);
    return { entry: WINDOWS ? entry.toLowerCase() : entry, real };
  } catch {
    return undefined;
  }
}

/** Not `path.resolve`, which would drop "link/.." where the system follows the link. */
function below(directory: string, name: string): string {
  if (WINDOWS) return path.resolve(directory, name);
  return path.isAbsolute(name) ? name : `${directory || "."}/${name}`;
}

/** The executable file that a name means now. A path starts at `cwd`; a bare name is searched for. */
export function findProgram(
  name: string,
  cwd = ".",
  searchPath = readAmbient("PATH") ?? (WINDOWS ? "" : "/usr/bin:/bin"),
): Program | undefined {
  const directories = path.basename(name) === name ? searchPath.split(path.delimiter) : ["."];
  const endings = WINDOWS ? [...(path.extname(name) ? [""] : []), ".com", ".exe"] : [""];
  for (const directory of directories) {
    for (const ending of endings) {
      const program = programAt(below(below(cwd, directory), name + ending));
      if (program) return program;
    }
  }
  return undefined;
}
