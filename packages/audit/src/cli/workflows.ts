import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

interface Workflow {
  readonly file: string;
  readonly text: string;
  readonly note?: string;
}

export function workflow(ci: "github" | "gitlab", directory: string, program: string): Workflow {
  // Without --no-install, a missing install would run whatever the registry has by that name.
  const check = `npx --no-install ${program}`;
  const commands = [...install(directory), `${check} audit --diff`, `${check} check-deny`];
  return ci === "github" ? github(commands) : gitlab(commands, directory);
}

// Scripts stay off, or a new dependency would run before it was audited.
function install(directory: string): string[] {
  const has = (name: string): boolean => existsSync(join(directory, name));
  if (has("pnpm-lock.yaml"))
    return ["corepack enable", "pnpm install --frozen-lockfile --ignore-scripts"];
  if (has(".yarnrc.yml")) return ["corepack enable", "yarn install --immutable --mode=skip-build"];
  if (has("yarn.lock")) return ["yarn install --frozen-lockfile --ignore-scripts"];
  return [`npm ${has("package-lock.json") ? "ci" : "install"} --ignore-scripts`];
}

function github(commands: readonly string[]): Workflow {
  const text = `name: Capward
on: [push, pull_request]
permissions:
  contents: read
jobs:
  audit:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
${commands.map((command) => `      - run: ${command}\n`).join("")}`;
  return { file: ".github/workflows/capward.yml", text };
}

function gitlab(commands: readonly string[], directory: string): Workflow {
  const text = `capward:
  image: node:22
  script:
${commands.map((command) => `    - ${command}\n`).join("")}`;
  const pipeline = join(directory, ".gitlab-ci.yml");
  if (!existsSync(pipeline) || readFileSync(pipeline, "utf8") === text) {
    return { file: ".gitlab-ci.yml", text };
  }
  // The project's own pipeline is not ours to replace, even with --force.
  const file = ".gitlab/capward.yml";
  return { file, text, note: `In .gitlab-ci.yml, add "- local: ${file}" under "include:".` };
}
