import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { audit } from "@capward/audit";
import { installCorpus } from "../audit/corpus.js";
const PURE = [
    "lodash",
    "date-fns",
    "zod",
    "ramda",
    "ms",
    "immer",
    "estraverse",
    "mime-db",
    "is-number",
    "safe-buffer",
    // It imports nothing, but is seen calling the file functions that fs-extra hands it.
    "universalify",
];
const IO = /^(fs|net|process)\b/;
const packageOf = (file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? "";
const overlaps = (a, b) => `${a}.`.startsWith(`${b}.`) || b.startsWith(`${a}.`);
function share(name, all, isMet, atLeast) {
    const missed = all.filter((item) => !isMet(item));
    const which = missed.length > 0
        ? `; not: ${missed.map((item) => item.replace("node_modules/", "")).join(", ")}`
        : "";
    return {
        name,
        detail: `${all.length - missed.length} of ${all.length}${which}`,
        value: (100 * (all.length - missed.length)) / all.length,
        unit: "%",
        atLeast,
    };
}
export default async function suite() {
    const corpus = installCorpus();
    const { findings, packages, skipped, files } = await audit(corpus, { includeDeps: true });
    const traced = JSON.parse(execFileSync(process.execPath, [join(corpus, "traced.cjs")], { encoding: "utf8" }));
    const reports = (place) => (item) => {
        const [permission = "", where] = item.split(" ");
        return findings.some((finding) => place(finding) === where && overlaps(finding.permission, permission));
    };
    const byPackage = [...new Set(traced.map((item) => `${item.split(" ")[0]} ${packageOf(item)}`))];
    const installed = PURE.filter((name) => packages.some((each) => each.name === name));
    // A seeded random sample of findings other than `unresolved`, labelled by a language model. Each
    // label says whether a finding's permission is one that the code at that place can use.
    const labels = JSON.parse(readFileSync(join(corpus, "labels.json"), "utf8"));
    const current = new Set(findings.map(({ file, line, permission }) => `${permission} ${file}:${line}`));
    const labelled = Object.keys(labels).filter((key) => current.has(key));
    return [
        {
            name: "Files that the audit skipped",
            detail: `${packages.length} packages, ${files} files analysed`,
            value: skipped.length,
            unit: "",
        },
        share("Traced I/O that is reported for its package", byPackage, reports((finding) => finding.package)),
        share("The same without pure libraries, which call what they are handed", byPackage.filter((item) => !PURE.includes(item.split(" ")[1] ?? "")), reports((finding) => finding.package), 100),
        share("Traced I/O that is reported in its very file", traced, reports((finding) => finding.file)),
        share("Pure libraries that show no file, network or process I/O", installed, (name) => !findings.some((f) => f.package === name && IO.test(f.permission)), 100),
        {
            ...share("Precision on a model-labelled sample", labelled, (key) => labels[key] === true),
            detail: `${labelled.filter((key) => labels[key]).length} of ${labelled.length} findings`,
        },
    ];
}
