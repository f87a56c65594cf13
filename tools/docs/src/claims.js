const THROWS = /^(.*;) \/\/ (throws \w+)$/;
const PRINTS = /\bconsole\.log\(.*\); \/\/ (.*)$/;
/** What an example's comments say that it prints and throws, a line for each. */
export function claimedOutput(code) {
    return code
        .split("\n")
        .map((line) => THROWS.exec(line)?.[2] ?? PRINTS.exec(line)?.[1])
        .filter((claim) => claim !== undefined)
        .map((claim) => `${claim}\n`)
        .join("");
}
/** Makes each line that claims to throw print the code that it threw. Line numbers stay. */
export function printingThrows(code) {
    const report = `console.log("throws", (thrown as { code?: string }).code ?? thrown);`;
    return code
        .split("\n")
        .map((line) => line.replace(THROWS, `try { $1 } catch (thrown) { ${report} }`))
        .join("\n");
}
