import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import webpack from "webpack";
export const SOURCES = join(import.meta.dirname, "fixtures/bundled");
const entry = { main: join(SOURCES, "main.mjs"), job: join(SOURCES, "job.mjs") };
/** Each `build` writes `main` and `job` into a folder, and gives its warnings and errors. */
const esbuild = (name, extension, options) => ({
    name,
    extension,
    async build(outdir) {
        const common = {
            entryPoints: entry,
            bundle: true,
            platform: "node",
            logLevel: "silent",
        };
        const outExtension = { ".js": extension };
        return (await build({ ...common, outdir, outExtension, ...options })).warnings;
    },
});
export const BUNDLERS = [
    esbuild("esbuild, CommonJS", ".cjs", {}),
    esbuild("esbuild, modules", ".mjs", { format: "esm" }),
    esbuild("esbuild, CommonJS, minified", ".cjs", { minify: true, external: ["koffi"] }),
    // This puts calls to a renamed helper inside functions.
    esbuild("esbuild, modules, minified with names kept", ".mjs", {
        format: "esm",
        minify: true,
        keepNames: true,
    }),
    {
        name: "webpack",
        extension: ".js",
        async build(path) {
            const stats = await promisify(webpack)({
                mode: "production",
                target: "node",
                entry,
                output: { path },
            });
            return [...stats.compilation.errors, ...stats.compilation.warnings].map(String);
        },
    },
];
