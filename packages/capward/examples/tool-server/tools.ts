// No tool checks a path, URL or command: its capability does.
import { dirname, resolve } from "node:path";
import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { fs, net, sandbox, type Cap } from "capward";
import { z } from "zod";
import { explain, ToolError, type Call } from "./call.js";

const MAX_BYTES = 2 ** 20;

async function textOf(stream: AsyncIterable<Uint8Array>): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if ((size += chunk.length) > MAX_BYTES) throw new ToolError(`Over ${MAX_BYTES} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

export function addFiles(server: McpServer, call: Call, files: Cap<"fs">, home: string): void {
  const reader = files.narrow("fs.read");
  server.registerTool(
    "read",
    { description: "Reads a text file, or lists a folder.", inputSchema: { path: z.string() } },
    ({ path }, { signal }) =>
      call(reader, signal, async (cap) => {
        const target = resolve(home, path);
        const stats = await fs.stat(cap, target);
        if (stats.isDirectory()) return (await fs.readdir(cap, target)).join("\n");
        // The shell can make a FIFO, and opening one would wait for a writer.
        if (!stats.isFile()) throw new ToolError("Not a file or a folder.");
        return textOf(fs.createReadStream(cap, target));
      }),
  );
  server.registerTool(
    "write",
    {
      description: "Writes a text file, and makes its folders.",
      inputSchema: { path: z.string(), text: z.string().max(MAX_BYTES) },
    },
    ({ path, text }, { signal }) =>
      call(files, signal, async (cap) => {
        const target = resolve(home, path);
        if (!(await fs.exists(cap, target)))
          await fs.mkdir(cap, dirname(target), { recursive: true });
        else if (!(await fs.stat(cap, target)).isFile()) throw new ToolError("Not a file.");
        await fs.writeFile(cap, target, text);
        return "Written.";
      }),
  );
}

export function addFetch(server: McpServer, call: Call, web: Cap<"net.connect">): void {
  server.registerTool(
    "fetch",
    { description: "Gets a URL as text.", inputSchema: { url: z.url({ protocol: /^https?$/ }) } },
    ({ url }, { signal }) =>
      call(web, signal, async (cap) => {
        const { ok, status, body } = await net.fetch(cap, url);
        if (!ok) throw new ToolError(`HTTP ${status}`);
        return body ? textOf(body) : "";
      }),
  );
}

export function addShell(
  server: McpServer,
  call: Call,
  shell: Cap<"process.spawn.confined">,
  cwd: string,
): void {
  server.registerTool(
    "shell",
    { description: "Runs a command with sh, confined.", inputSchema: { command: z.string() } },
    ({ command }, { signal, requestId }) =>
      call(shell, signal, async (cap) => {
        const { reason } = sandbox.support();
        if (reason !== undefined)
          throw new ToolError(`Nothing ran. This system cannot confine a command: ${reason}.`);
        try {
          const options = { cwd, maxBuffer: MAX_BYTES };
          const { stdout, stderr } = await sandbox.execFile(cap, "sh", ["-c", command], options);
          return stdout + stderr;
        } catch (error) {
          const { stdout = "", stderr = "" } = error as { stdout?: string; stderr?: string };
          const text = `${explain(error)}\n${stdout}${stderr}`;
          // MCP sends no result for a cancelled call, so its output goes to the client's log.
          if (signal.aborted && server.isConnected())
            await server.sendLoggingMessage({ level: "notice", data: { requestId, text } });
          throw new ToolError(text);
        }
      }),
  );
}
