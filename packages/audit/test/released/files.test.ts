import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FETCHES, folder, found, run } from "../cli/run.js";
import { write } from "../write.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

describe.each(releases)("what %s wrote", (release) => {
  const sample = (name) => join(import.meta.dirname, release, name);
  const json = (name) => JSON.parse(readFileSync(sample(name), "utf8"));
  function project() {
    const root = folder(json("project.json"));
    for (const name of ["capward.json", "capward-baseline.json"])
      cpSync(sample(name), join(root, name));
    return root;
  }

  // Each key of the config shows in these outputs, except `failOn`. New fields are welcome.
  test.each<any>(json("calls.json"))("$command keeps its fields", async (call) => {
    const { code, stdout } = await run(project(), call.command);
    expect(JSON.parse(stdout)).toMatchObject(json(call.output));
    expect(code).toBe(call.code);
  });

  test("the baseline passes its project, and fails on a new finding", async () => {
    const root = project();
    expect(await found(root, "audit --diff")).toMatchObject({ code: 0, uses: [] });
    write(root, { "src/new.js": FETCHES });
    expect(await found(root, "audit --diff")).toMatchObject({
      code: 1,
      uses: ["shop net.connect"],
    });
  });

  test("the baseline's counts hold, and the config's threshold decides what fails", async () => {
    const main = json("project.json")["src/main.js"];
    const root = write(project(), {
      "src/main.js": main.replace("total()]", 'total(), readFileSync("c")]'),
    });
    expect(await found(root, "audit --diff")).toMatchObject({ code: 0, uses: ["shop fs.read"] });
    expect((await found(root, "audit --diff --fail-on medium")).code).toBe(1);
  });
});
