import { lstatSync } from "node:fs";
import { join } from "node:path";
import { CONFIG_FILE } from "../../config/load.js";
import { BASELINE_FILE } from "../../policy/baseline/file.js";
import type { Call } from "../flags.js";
import { baselineText } from "../gate.js";
import { saveAtomically } from "../save.js";
import { requireDirectory, survey } from "../survey.js";
import { asLines, print } from "../terminal.js";
import { workflow } from "../workflows.js";

export async function run(call: Call, program: string): Promise<[]> {
  const directory = requireDirectory(call.operands[0]);
  const ci = call.choice("ci", ["github", "gitlab"]);
  const create = async (name: string, content: () => string | Promise<string>): Promise<void> => {
    const file = join(directory, name);
    if (!call.has("force") && lstatSync(file, { throwIfNoEntry: false })) {
      return print(asLines([`Kept ${file}, which exists. --force overwrites it.`]));
    }
    await saveAtomically(file, await content());
    return print(asLines([`Wrote ${file}.`]));
  };

  const config = {
    $schema: "./node_modules/@capward/audit/capward.schema.json",
    version: 1,
    includeDeps: call.has("include-deps"),
    exclude: [],
    allow: [],
    deny: [],
    pure: [],
  };
  await create(CONFIG_FILE, () => `${JSON.stringify(config, null, 2)}\n`);
  await create(BASELINE_FILE, async () =>
    baselineText(await survey(call, directory), directory, true),
  );
  const advice = [`Commit these files. "${program} audit --diff" then fails on anything new.`];
  if (ci !== undefined) {
    const { file, text, note } = workflow(ci, directory, program);
    await create(file, () => text);
    const name = program === "capward" ? program : "@capward/audit";
    advice.push(`The workflow runs the local install, so list ${name} in package.json.`);
    if (note !== undefined) advice.push(note);
  }
  await print(asLines(advice));
  return [];
}
