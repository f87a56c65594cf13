// Runs a command confined to the working directory, on this process's own streams.
import dns from "node:dns";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { logged } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { dir, envVars, hosts } from "@capward/std";

const [settings, command, ...args] = process.argv.slice(2);
const { except = [], hide = [], log, connect = [], listen } = JSON.parse(settings);

dns.lookup = (host, options, done = options) => {
  if (!/^(app\.test|localhost|127\.0\.0\.1)\.?$/.test(host))
    process.nextTick(done, Object.assign(new Error(host), { code: "ENOTFOUND" }));
  else if (options.all) process.nextTick(done, null, [{ address: "127.0.0.1", family: 4 }]);
  else process.nextTick(done, null, "127.0.0.1", 4);
};

const root = testRoot();
const cap = combine(
  root.grant("process.spawn.confined"),
  root.grant("fs").within(dir(".", { except, hide })),
  root.grant("env.read").within(envVars("PATH")),
  ...connect.map((host) => root.grant("net.connect").within(hosts(host))),
  ...(listen ? [root.grant("net.listen").within(hosts(listen))] : []),
);
const given = log ? logged(cap, log === "sink" ? { sink() {} } : {}).cap : cap;
sandbox
  .spawn(given, command, args, { stdio: "inherit" })
  .on("close", (code) => (process.exitCode = code ?? 1));
