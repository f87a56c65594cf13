import { combine, dir, envVars, hosts, type Cap } from "capward";
import { testRoot } from "capward/testing";

export type Confining = Cap<"process.spawn.confined">;

/** What a build would get: one directory and `PATH`, and perhaps one server. */
export function grant(work: string, { except = [] as string[], server = "" } = {}): Confining {
  const root = testRoot();
  const base = combine(
    root.grant("process.spawn.confined"),
    root.grant("fs").within(dir(work, { except })),
    root.grant("env.read").within(envVars("PATH")),
  );
  return server ? combine(base, root.grant("net.connect").within(hosts(server))) : base;
}
