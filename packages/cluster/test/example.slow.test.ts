import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Client } from "pg";
import { expect, onTestFinished, test } from "vitest";
import { startPostgres } from "./server/postgres.js";
import { hasPostgres } from "./server/programs.js";

const EXAMPLE = fileURLToPath(new URL("../examples/dist/replicas.js", import.meta.url));

async function expectStory(...args: string[]) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [EXAMPLE, ...args]);
  expect(stderr).toBe("");
  expect(stdout.split("\n")).toEqual([
    "The job writes to alerts@: sent",
    "The job writes to all@: ERR_CAP_SCOPE",
    "After east has revoked it: ERR_CAP_REVOKED",
    expect.stringMatching(/^East sends [1-9]\d* and west [1-9]\d*: the other 99 of 100$/),
    "Ended tokens removed: 2",
    "",
  ]);
}

test("the example runs on PGlite with no set-up", () => expectStory());

test.runIf(hasPostgres())("the example runs on the server at a URL, twice", async () => {
  const server = await startPostgres();
  onTestFinished(() => server.remove());
  const { user, password, host, port, database } = server.connection;
  const url = `postgres://${user}:${password}@${host}:${port}/${database}`;
  await expectStory(url);
  await expectStory(url);

  const client = new Client(url);
  await client.connect();
  const { rows } = await client.query("select count(*)::int from capward_example.tokens");
  await client.end();
  expect(rows).toEqual([{ count: 0 }]);
});
