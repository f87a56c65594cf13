import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { printingThrows } from "./claims.js";
const MODULES = fileURLToPath(new URL("../../../node_modules", import.meta.url));
const compilerOptions = {
    strict: true,
    target: "es2023",
    lib: ["es2023", "esnext.disposable"],
    module: "nodenext",
    moduleDetection: "force",
    types: ["node"],
    skipLibCheck: true,
};
/** An example that starts with `// name.ts` takes that name, so that its page can import it. */
export function moduleOf({ page, code, line }) {
    return join(page, /^\/\/ ([\w/-]+)\.ts\n/.exec(code)?.[1] ?? `line-${line}`);
}
/** Compiles the examples into an empty `folder`, in one run of tsc, and returns its complaints. */
export function compile(examples, folder) {
    symlinkSync(MODULES, join(folder, "node_modules"), "junction");
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    const shared = [];
    const programs = [shared];
    for (const example of examples) {
        const file = join(folder, `${moduleOf(example)}.ts`);
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, printingThrows(example.code), { flag: "wx" });
        // An augmentation reaches its whole program, where it would hide another example's mistake.
        if (/\bdeclare (module|global)\b/.test(example.code))
            programs.push([file]);
        else
            shared.push(file);
    }
    const configs = programs
        .filter((files) => files.length > 0)
        .map((files, index) => {
        const config = join(folder, `tsconfig.${index}.json`);
        writeFileSync(config, JSON.stringify({ compilerOptions, files }));
        return config;
    });
    const tsc = join(MODULES, "typescript/bin/tsc");
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, "--build", ...configs], {
        cwd: folder,
        encoding: "utf8",
    });
    return status === 0 ? "" : `tsc ended with ${status}\n${stdout}${stderr}`;
}
