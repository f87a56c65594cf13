// What every confined child may use. docs/sandbox/confined-children.md lists the same.
import { fstatSync, readdirSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { O_RDWR, O_WRONLY } from "../kernel/constants.js";
import { readLink, readProc } from "../kernel/files-unchecked.js";

/** Real paths that may be opened, with all that is below them. Nothing about them may be changed. */
export interface SystemPaths {
  readonly readable: ReadonlySet<string>;
  readonly writable: ReadonlySet<string>;
}

const under = (directory: string, names: string): string[] =>
  names.split(/\s+/).map((name) => `${directory}/${name}`);

// Not all of /usr: containers keep their application in /usr/src.
const SOFTWARE = "bin sbin lib lib32 lib64 libexec include share";
const SETTINGS = `alternatives bash.bashrc ca-certificates crypto-policies debian_version fonts
  gai.conf gitattributes gitconfig gnutls group host.conf hosts inputrc ld.so.cache ld.so.conf
  ld.so.conf.d ld.so.preload locale.alias localtime magic mime.types nsswitch.conf os-release passwd
  perl pki/ca-trust pki/tls/certs pki/tls/openssl.cnf profile profile.d protocols services shells
  ssl/cert.pem ssl/certs ssl/openssl.cnf terminfo timezone`;
const VERSIONED_SETTINGS = /^(python3|java-)/;
const HARDWARE = "devices/system/cpu fs/cgroup kernel/mm/transparent_hugepage";
const DEVICES = under("/dev", "null zero full random urandom tty");

/** Where the links among these lead. What is missing is left out. */
function real(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    try {
      return realpathSync.native(path);
    } catch {
      return [];
    }
  });
}

function versionedSettings(): string[] {
  return real(["/etc"]).flatMap((etc) =>
    readdirSync(etc).flatMap((name) => (VERSIONED_SETTINGS.test(name) ? `${etc}/${name}` : [])),
  );
}

let system: SystemPaths | undefined;

// Found once, so that no child can move an entry for a later one by replacing a link.
function findSystem(): SystemPaths {
  const prefix = dirname(dirname(process.execPath));
  const readable = real([
    ...["", "/usr", "/usr/local"].flatMap((top) => under(top, SOFTWARE)),
    ...under("/etc", SETTINGS),
    ...versionedSettings(),
    ...under("/sys", HARDWARE),
    process.execPath,
    ...under(prefix, "lib/node_modules include/node"),
    ...DEVICES,
  ]);
  return { readable: new Set(readable), writable: new Set(real(DEVICES)) };
}

/** The system's files, and the terminal or files behind those of our descriptors that it inherits. */
export function systemPathsWith(inherited: readonly number[]): SystemPaths {
  system ??= findSystem();
  const [readable, writable] = [new Set(system.readable), new Set(system.writable)];
  for (const fd of inherited) {
    const name = readLink(`/proc/self/fd/${fd}`);
    if (typeof name !== "string" || !name.startsWith("/") || isDirectory(fd)) continue;
    const flags = parseInt(
      /flags:\s*(\d+)/.exec(readProc(`/proc/self/fdinfo/${fd}`))?.[1] ?? "",
      8,
    );
    if (!(flags & O_WRONLY)) readable.add(name);
    if (flags & (O_WRONLY | O_RDWR)) writable.add(name);
  }
  return { readable, writable };
}

const isDirectory = (fd: number): boolean => fstatSync(fd).isDirectory();

export function isAmong(paths: ReadonlySet<string>, path: string): boolean {
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1))
    if (paths.has(path.slice(0, end))) return true;
  return false;
}
