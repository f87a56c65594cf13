// An MCP server with tools for files, fetching and a confined shell. After `npm run build`, have an
// MCP client start it as:
//
//   node packages/capward/examples/dist/tool-server/main.js --dir ./work --host example.com:443
//
// --host repeats. --calls is the budget of tool calls, and --ms the time for each.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { claimRoot, combine, dir, envVars, hosts, limited } from "capward";
import { z } from "zod";
import { caller } from "./call.js";
import { addFetch, addFiles, addShell } from "./tools.js";

const { values } = parseArgs({
  options: {
    dir: { type: "string" },
    host: { type: "string", multiple: true },
    calls: { type: "string" },
    ms: { type: "string" },
  },
});
const parsed = z
  .object({
    dir: z.string().min(1),
    calls: z.coerce.number().int().positive().default(1000),
    ms: z.coerce.number().positive().default(30_000),
  })
  .safeParse(values);
if (!parsed.success) {
  console.error(z.prettifyError(parsed.error));
  process.exit(1);
}
const home = resolve(parsed.data.dir);

// All the authority that this program will ever have.
const root = claimRoot();
const files = root.grant("fs").within(dir(home, { except: ["**/.env"] }));
const web = values.host && root.grant("net.connect").within(hosts(...values.host));
const offline = combine(
  root.grant("process.spawn.confined"),
  root.grant("env.read").within(envVars("PATH", "LANG")),
  files,
);
const budget = limited(root.grant("tool.call"), { uses: parsed.data.calls });
root.seal();

const server = new McpServer(
  { name: "workspace", version: "1.0.0" },
  { capabilities: { logging: {} } },
);
const call = caller(budget.cap, parsed.data.ms);
addFiles(server, call, files, home);
addShell(server, call, web ? combine(offline, web) : offline, home);
if (web) addFetch(server, call, web);

// The transport does not notice that the client has gone. Closing cancels the calls under way.
process.stdin.once("end", () => void server.close());
await server.connect(new StdioServerTransport());
