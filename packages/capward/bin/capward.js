#!/usr/bin/env node
// The table of commands. The help, the hints for a misspelt name and the dispatch all read it.
const run = {
  usage: "run -- COMMAND",
  summary: "Run a command with only the files, hosts and variables you allow",
  example: "run --write . --hide '**/.env' -- npm test",
  run: async (words) => (await import("@capward/sandbox/cli")).run(words),
};

const args = process.argv.slice(2);
// `run` adds its own start to that of every command, so it does not wait for the audit to load.
if (args[0] === "run") process.exit(await run.run(args.slice(1)));

const { auditCommands, brokenLibraries, dispatch, print } = await import("@capward/audit/internal");
const doctor = {
  usage: "doctor",
  summary: "Show what works on this machine, and how to fix what does not",
  example: "doctor --json",
  run: async (words) =>
    (await import("../dist/doctor/main.js")).doctor(words, { brokenLibraries, print }),
};
const table = {
  program: "capward",
  purpose: "Shows what code can do to files, the network and processes, and limits it.",
  commands: { run, ...auditCommands("capward"), doctor },
};
process.exit(await dispatch(table, args));
