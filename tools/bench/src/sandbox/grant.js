import { combine, dir, envVars, hosts } from "capward";
import { testRoot } from "capward/testing";
/** What a build would get: one directory and `PATH`, and perhaps one server. */
export function grant(work, { except = [], server = "" } = {}) {
    const root = testRoot();
    const base = combine(root.grant("process.spawn.confined"), root.grant("fs").within(dir(work, { except })), root.grant("env.read").within(envVars("PATH")));
    return server ? combine(base, root.grant("net.connect").within(hosts(server))) : base;
}
