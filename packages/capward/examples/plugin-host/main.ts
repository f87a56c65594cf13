// Runs a plugin in a confined process, and prints its answer to each message. After
// `npm run build`, from packages/capward:
//
//   node examples/dist/plugin-host/main.js --dir . examples/plugin-host/word-count README.md LICENSE
//
// --dir and each --host are the most that a plugin may ask for.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { claimRoot, combine, dir, hosts } from "capward";
import { load } from "./host.js";

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { dir: { type: "string" }, host: { type: "string", multiple: true } },
  });
  const [folder, ...messages] = positionals;
  if (!values.dir || !folder) throw new Error("Give --dir, a plugin's folder, and messages.");

  const root = claimRoot();
  const files = root.grant("fs").within(dir(values.dir, { except: ["**/.env"] }));
  const web = values.host && root.grant("net.connect").within(hosts(...values.host));
  const runner = combine(
    root.grant("process.spawn.confined"),
    root.grant("fs.read").within(dir(folder)),
  );
  root.seal();

  const offer = web ? combine(files, web) : files;
  const plugin = await load(runner, resolve(folder), { offer, cwd: resolve(values.dir) });
  try {
    for (const message of messages) console.log(JSON.stringify(await plugin.ask(message)));
  } finally {
    await plugin.unload();
  }
}

await main().catch((error: Error) => {
  // The message may quote the plugin, whose text must not steer the terminal.
  console.error(error.message.replace(/[^\P{Cc}\n]/gu, "?"));
  process.exitCode = 1;
});
