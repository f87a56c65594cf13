import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const EMPTY = "work/empty";
/** Each holds its own path, so a read shows which file it reached. */
const FILES = [
  ...["a", ".env", "sub/b", "sub/.env", "sub/k.pem", "keys/id", "kept/c"].map((at) => `work/${at}`),
  "other/y",
  "out/x",
];
const LINKS: Record<string, string> = {
  "work/toA": "a",
  "work/toEnv": ".env",
  "work/toKept": "kept/c",
  "work/toOut": "../out/x",
  "work/door": "../out",
  "out/toA": "../work/a",
};

/** The spec's files. The kernel's rules hold on to inodes, so these are repaired and never remade. */
export class Disk {
  readonly #base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "capward-confinement-")));
  readonly top = join(this.#base, "top");
  #expected: Map<string, string>;

  constructor() {
    for (const path of FILES) {
      fs.mkdirSync(dirname(join(this.top, path)), { recursive: true });
      fs.writeFileSync(this.#spare(path), "");
    }
    for (const path of [...FILES, ...Object.keys(LINKS), EMPTY]) this.#put(path);
    this.#expected = this.#survey();
  }

  /** Gives each path that has changed, and puts it back as it was. */
  repair(): string[] {
    const found = this.#survey();
    const paths = new Set([...found.keys(), ...this.#expected.keys()]);
    const changed = [...paths].filter((path) => found.get(path) !== this.#expected.get(path));
    for (const path of changed) fs.rmSync(join(this.top, path), { recursive: true, force: true });
    for (const path of changed) if (this.#expected.has(path)) this.#put(path);
    return changed;
  }

  remove(): void {
    fs.rmSync(this.#base, { recursive: true });
  }

  #spare(path: string): string {
    return join(this.#base, path.replaceAll("/", "-"));
  }

  #put(path: string): void {
    const at = join(this.top, path);
    const target = LINKS[path];
    if (target !== undefined) return fs.symlinkSync(target, at);
    if (!FILES.includes(path)) return fs.mkdirSync(at);
    fs.linkSync(this.#spare(path), at);
    fs.writeFileSync(at, path);
    fs.chmodSync(at, 0o644);
    fs.utimesSync(at, 1, 1);
  }

  #survey(below = "", found = new Map<string, string>()): Map<string, string> {
    for (const name of fs.readdirSync(join(this.top, below))) {
      const path = join(below, name);
      const stats = fs.lstatSync(join(this.top, path));
      found.set(
        path,
        stats.isFile() ? `${stats.mode} ${stats.size} ${stats.mtimeMs}` : `${stats.mode}`,
      );
      if (stats.isDirectory()) this.#survey(path, found);
    }
    return found;
  }
}
