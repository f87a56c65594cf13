import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached, run } from "./host.js";
import { newestKernel, type Target } from "./target.js";

/** The compiler is for the few one-line programs that tests write as they run. */
const SYSTEM = ["busybox-static", "coreutils", "dash", "libstdc++6", "gcc", "libc6-dev"];

/** Options for an apt that has the host's sources, the guest's processor and nothing installed. */
function aptOptions({ debian }: Target, downloads: string): string[] {
  const options = (lists: string) =>
    [
      `APT::Architecture=${debian}`,
      `APT::Architectures=${debian}`,
      `Dir::State::Lists=${lists}`,
      "Dir::State::Status=/dev/null",
      `Dir::Cache=${downloads}`,
      "Dir::Cache::Archives=.",
      "Debug::NoLocking=true",
    ].flatMap((option) => ["-o", option]);
  return options(cached(`apt-${debian}`, (lists) => run("apt-get", [...options(lists), "update"])));
}

/** Unpacks into `directory` what `download` fetches. No package's scripts run. */
function unpack(target: Target, directory: string, download: (apt: string[]) => string[]): void {
  const downloads = join(directory, "downloads");
  mkdirSync(join(downloads, "partial"), { recursive: true });
  run("apt-get", download(aptOptions(target, downloads)), downloads);
  for (const file of readdirSync(downloads))
    if (file.endsWith(".deb")) run("dpkg-deb", ["--extract", file, directory], downloads);
  rmSync(downloads, { recursive: true });
}

export function kernelImage(target: Target): string {
  const place = cached(`linux-${target.series}-${target.debian}`, (directory) => {
    const files = join(directory, "package");
    unpack(target, files, (apt) => {
      const offered = run("apt-cache", [...apt, "pkgnames", "linux-image-"]).split("\n");
      return [...apt, "download", newestKernel(offered, target)];
    });
    for (const name of readdirSync(join(files, "boot")))
      renameSync(join(files, "boot", name), join(directory, name.replace(/-.*/, "")));
    rmSync(files, { recursive: true });
  });
  return join(place, "vmlinuz");
}

export function systemFiles(target: Target): string {
  return cached(`system-${target.debian}`, (root) => {
    const install = ["install", "--yes", "--download-only", "--no-install-recommends"];
    unpack(target, root, (apt) => [...apt, ...install, ...SYSTEM]);
    rmSync(join(root, "usr/share"), { recursive: true });
    run("ln", ["-s", "gcc", join(root, "usr/bin/cc")]);
    writeFileSync(join(root, "etc/passwd"), "root:x:0:0::/root:/bin/sh\n");
    writeFileSync(join(root, "etc/hosts"), "127.0.0.1 localhost\n");
  });
}
