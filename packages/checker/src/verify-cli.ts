// First, since Quint may crash as it loads.
import { types } from "node:util";
import "./quint/parser-version.js";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import {
  VERIFY_USAGE,
  parseVerifyRequest,
  type VerifyRequest,
} from "./command/verify-arguments.js";
import { checkAgainstSource } from "./command/verify-source.js";
import { printable } from "./printable.js";
import { describeAnswer } from "./server/answer.js";
import { offlineQuint } from "./server/offline.js";
import { readRequest } from "./server/request.js";
import { serve } from "./server/serve.js";

const QUINT = createRequire(import.meta.url).resolve("@informalsystems/quint/dist/src/cli.js");

function say(message: string): void {
  console.error(`capward-verify: ${printable(message)}`);
}

async function run({ options, quint }: VerifyRequest): Promise<number> {
  const server = await serve({
    ...options,
    vet: quint && ((config) => checkAgainstSource(quint, readRequest(config).spec)),
    onAnswer(answer) {
      // Quint prints the cause itself.
      if (!quint || answer.verdict !== "unknown") say(describeAnswer(answer));
    },
  });
  process.on("exit", server.close);
  const offline = offlineQuint();
  process.on("exit", offline.remove);
  const stopped = Promise.race(["SIGINT", "SIGTERM", "SIGHUP"].map((name) => once(process, name)));
  const endpoint = `--server-endpoint=127.0.0.1:${server.port}`;
  if (!quint) {
    say(`listening on 127.0.0.1:${server.port}. So that Quint downloads nothing, run it as:`);
    console.error(`  QUINT_HOME=${offline.env.QUINT_HOME} quint verify ${endpoint} SPEC.qnt`);
    await stopped;
    return 0;
  }
  const child = spawn(process.execPath, [QUINT, "verify", endpoint, ...quint], {
    stdio: "inherit",
    env: { ...process.env, ...offline.env },
  });
  // Quint must end before its home is removed, or it could start a download.
  void stopped.then(() => child.kill("SIGKILL"));
  const [code] = (await once(child, "exit")) as [number | null];
  return code ?? 1;
}

try {
  const request = parseVerifyRequest(process.argv.slice(2));
  if (request) process.exit(await run(request));
  console.log(VERIFY_USAGE);
} catch (error) {
  say(types.isNativeError(error) ? error.message : String(error));
  process.exit(2);
}
