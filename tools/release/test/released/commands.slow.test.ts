import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PUBLISHED } from "../published.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

/** The commands, flags and output formats that a help text offers. A flag with a value ends in "=". */
function offered(help: string): string[] {
  const commands = /^Commands:\n(.*?)\n\n/ms.exec(help)?.[1].match(/(?<=^ {2})[a-z-]+/gm) ?? [];
  const flags = [...help.matchAll(/(?:^ {2}|\[)(--[a-z-]+)( [A-Z]+\b)?/gm)];
  const formats = /^ {2}--format .*: (.*)/m.exec(help)?.[1].split(", ") ?? [];
  return [...commands, ...flags.map(([, flag, value]) => (value ? `${flag}=` : flag)), ...formats];
}

describe.each(releases)("the command line of %s", (release) => {
  const pages = JSON.parse(readFileSync(join(import.meta.dirname, release, "help.json"), "utf8"));

  test.each<any>(pages)("is kept by $bin $args", { timeout: 60_000 }, (page) => {
    const { directory, manifest } = PUBLISHED.find(({ name }) => name === page.package)!;
    const bin = join(directory, manifest.bin[page.bin]);
    const { stdout } = spawnSync(process.execPath, [bin, ...page.args], { encoding: "utf8" });
    expect(offered(page.text)).not.toEqual([]);
    expect(offered(stdout)).toEqual(expect.arrayContaining(offered(page.text)));
  });
});
