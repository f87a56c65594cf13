import { execFileSync } from "node:child_process";
import { CLI } from "../audit/corpus.js";
import { installNextProject } from "../audit/next-project.js";
import { duration, race } from "../measure.js";
export default async function suite() {
    const project = installNextProject();
    const audit = (...flags) => execFileSync(process.execPath, [CLI, "audit", project, ...flags], { encoding: "utf8" });
    const { files, findings, unchecked } = JSON.parse(audit("--format", "json"));
    // Without its packages the project would be quick for the wrong reason.
    if (unchecked !== undefined || !findings.some(({ via }) => via?.includes("next")))
        throw new Error("The audit did not follow the project's imports into next.");
    const times = await race({ follow: () => audit(), alone: () => audit("--no-follow") }, 1, 7);
    return [
        {
            name: "The audit of a Next.js project with pnpm",
            detail: `${files} files read; ${duration(times.alone)} with --no-follow`,
            value: times.follow / 1e9,
            unit: "s",
            atMost: 3,
        },
    ];
}
