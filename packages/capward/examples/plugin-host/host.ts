import { join } from "node:path";
import { applyGrant, combine, fs, revocable, sandbox, type Cap, type Grant } from "capward";
import { z } from "zod";

const MAX_LINE = 2 ** 20;

// `applyGrant` checks the grant, and names the place of a mistake.
const Manifest = z.object({ version: z.literal(1), main: z.string(), grant: z.custom<Grant>() });

interface Terms {
  /** The most that a plugin can get, whatever its manifest asks for. */
  readonly offer: Cap;
  /** Where the plugin runs, and the paths in its grant start. */
  readonly cwd: string;
  /** The time for each answer. */
  readonly ms?: number;
}

interface Plugin {
  /** Answers come in the order of asking. A late or malformed one unloads the plugin. */
  ask(message: unknown): Promise<unknown>;
  /** Resolves when the plugin, and all that it started, is gone. */
  unload(): Promise<void>;
}

/** Not `readline`, which would let a plugin fill the host's memory with one line. */
async function* linesOf(text: AsyncIterable<string>): AsyncGenerator<string, void> {
  let rest = "";
  for await (const chunk of text) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    yield* lines;
    if (rest.length > MAX_LINE) throw new Error(`An answer is over ${MAX_LINE} characters.`);
  }
}

/** Starts the plugin in `folder`. It gets `runner` too, so let that read only the folder. */
export async function load(
  runner: Cap<"process.spawn.confined" | "fs.read">,
  folder: string,
  { offer, cwd, ms = 30_000 }: Terms,
): Promise<Plugin> {
  const text = await fs.readFile(runner, join(folder, "plugin.json"), "utf8");
  const { main, grant } = Manifest.parse(JSON.parse(text));
  const { cap, revoke } = revocable(combine(runner, applyGrant(offer, grant, { cwd })));

  // Where the system cannot confine, this throws and nothing runs.
  const child = sandbox.spawn(cap, process.execPath, [join(folder, main)], { cwd });
  const closed = new Promise<void>((resolve) => child.once("close", () => resolve()));
  let complaint = "";
  child.stderr.on("data", (chunk) => (complaint = (complaint + String(chunk)).slice(-2000)));
  child.on("error", (error) => (complaint = error.message));
  // A write fails if the plugin has gone, which `ask` finds out by reading.
  child.stdin.on("error", () => {});
  const answers = linesOf(child.stdout.setEncoding("utf8"));

  let loaded = true;
  function unload(): Promise<void> {
    loaded = false;
    revoke("unloaded");
    return closed;
  }
  async function ask(message: unknown): Promise<unknown> {
    if (!loaded) throw new Error("The plugin was unloaded.");
    const timer = setTimeout(() => revoke(`no answer in ${ms} ms`), ms);
    try {
      child.stdin.write(`${JSON.stringify(message)}\n`);
      const { done, value } = await answers.next();
      if (!done) return JSON.parse(value);
      await closed;
      throw new Error(`The plugin has stopped.\n${complaint}`);
    } catch (error) {
      await unload();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
  return { ask, unload };
}
