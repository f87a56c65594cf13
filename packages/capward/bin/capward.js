#!/usr/bin/env node
// Each side is loaded alone, since `run` adds its own start to that of every command.
const args = process.argv.slice(2);
const isHelpOnRun = ["help", "--help", "-h"].includes(args[0]) && args[1] === "run";

if (args[0] === "run" || isHelpOnRun) {
  const { run } = await import("@capward/sandbox/cli");
  process.exit(await run(isHelpOnRun ? ["--help"] : args.slice(1)));
}
const { main } = await import("@capward/audit/cli");
process.exit(await main(args));
