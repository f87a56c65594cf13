// What a name says of a file or script. It counts only for what no entry point loads.
import type { Reach } from "../types.js";

const TEST =
  /(^|\/)(tests?|test-d|specs?|e2e|cypress|fixtures?|__(tests|mocks|fixtures)__)(\/|$)|(^|[./])(test|spec)(-d)?\.[^./]+$|\.(cy|e2e|e2e-spec)\.[^./]+$/;
// Only at the top of a package: `src/tools` and `src/app.config.ts` are usually the program itself.
const TOOLING =
  /^(\.[^/]+|scripts?|tools?|tooling|examples?|samples?|demos?|bench|benchmarks?|perf|docs?|coverage)(\/|$)|^([^/]+\.(config|conf)|gulpfile|gruntfile|bench|benchmark|example)\.[^/]+$|\.(stories|bench)\.[^./]+$/i;

/** `path` starts at a package. */
export function roleOfPath(path: string): "test" | "tooling" | undefined {
  if (TEST.test(path)) return "test";
  return TOOLING.test(path) ? "tooling" : undefined;
}

/** npm runs `prepare` for the project alone, not for what it installs from a registry. */
export function roleOfScript(name: string, isProject: boolean): Reach | undefined {
  if (/^(pre|post)?install$/.test(name)) return "install";
  if (!isProject) return undefined;
  if (name === "prepare") return "install";
  if (/^(pre|post)?(start|serve)(:|$)/.test(name)) return "entry";
  return /^(pre|post)?(test|e2e)(:|$)/.test(name) ? "test" : "tooling";
}
