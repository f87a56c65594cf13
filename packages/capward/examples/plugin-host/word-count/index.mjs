// A plugin is plain Node: it reads a line of JSON, and answers with one. The kernel holds it to
// the grant in plugin.json.
import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline";

for await (const line of createInterface({ input: process.stdin })) {
  const answer = await readFile(JSON.parse(line), "utf8").then(
    (text) => ({ words: text.match(/\S+/g)?.length ?? 0 }),
    ({ code }) => ({ error: code }),
  );
  console.log(JSON.stringify(answer));
}
