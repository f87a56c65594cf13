import { execFile } from "node:child_process";
import { readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { hasCode, InputError } from "../../config/input-error.js";

/** npm builds a git or folder source by running its scripts, so only registry names may pass. */
export function isRegistrySpec(spec: string): boolean {
  const shape = /^(?:@\w[\w.-]*\/)?\w[\w.-]*@[\w^~<>=*][\w.+^~<>=*| -]*$/;
  return shape.test(spec) && !/\.(?:tgz|tar|tar\.gz)$/i.test(spec);
}

/** Fetches a tarball into an empty directory, with the user's own registry and log-in. */
export async function download(spec: string, directory: string): Promise<string> {
  const [program, ...lead] = npm();
  const args = [...lead, "pack", "--ignore-scripts", "--loglevel=error", "--no-update-notifier"];
  await new Promise<void>((resolve, reject) => {
    execFile(
      program,
      [...args, "--pack-destination", directory, "--", spec],
      (error, _, stderr) => {
        if (error === null) return resolve();
        const cause = hasCode(error, "ENOENT")
          ? "npm is not on the PATH."
          : stderr || error.message;
        reject(new InputError(`Cannot fetch ${spec}:`, ...cause.trim().split(/\r?\n/).slice(0, 6)));
      },
    );
  });
  const [name] = await readdir(directory);
  if (name === undefined) throw new InputError(`Cannot fetch ${spec}: npm wrote no tarball.`);
  return join(directory, name);
}

// On Windows `npm` is a batch file, which only a shell can start.
function npm(): [string, ...string[]] {
  if (process.platform !== "win32") return ["npm"];
  return [process.execPath, join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js")];
}
