import { SpecError } from "../spec-error.js";
import type { Answer, Engine } from "./answer.js";
import { Engines } from "./engines.js";
import type { Command, Reply } from "./protocol.js";

// Each request may take two processes.
const MAX_AT_ONCE = 16;

export interface ServeOptions {
  /** By default, any free port. */
  readonly port?: number;
  readonly engine?: Engine | "auto";
  /** For each request. By default, ten minutes. */
  readonly timeoutMs?: number;
  /** How long Z3 works alone under `auto`, once it is loaded. By default, five seconds. */
  readonly headStartMs?: number;
  /** Sees each request before an engine does, and throws a `SpecError` to refuse it. */
  readonly vet?: (config: string) => void;
  /** Hears how each request ended, before Quint does. */
  readonly onAnswer?: (answer: Answer) => void;
}

export interface Serving {
  readonly port: number;
  /** Drops the connections and ends the work in hand. */
  readonly close: () => void;
}

/** Answers `quint verify --server-endpoint=127.0.0.1:PORT`. */
export async function serve(options: ServeOptions = {}): Promise<Serving> {
  const { engine = "auto", timeoutMs = 600_000, headStartMs = 5_000, onAnswer } = options;
  // Loaded here, so that only a server pays for gRPC.
  const { listen, refusal, replyTo } = await import("./protocol.js");
  const engines = new Engines(engine, headStartMs);
  const running = new Set<AbortController>();

  async function handle({ cmd, config }: Command, stop: AbortController): Promise<Reply> {
    if (cmd !== "CHECK") return refusal(`capward-verify only checks: it cannot do ${cmd}`);
    if (running.size >= MAX_AT_ONCE) return refusal(`${MAX_AT_ONCE} checks are running already`);
    running.add(stop);
    const late = `the time limit of ${timeoutMs / 1000} s was reached`;
    const timer = setTimeout(() => stop.abort(late), timeoutMs);
    try {
      options.vet?.(config);
      const answer = await engines.answer(config, stop.signal);
      onAnswer?.(answer);
      return replyTo(answer);
    } catch (error) {
      if (error instanceof SpecError) return refusal(error.message);
      return refusal(`capward-verify failed: ${String(error)}`);
    } finally {
      clearTimeout(timer);
      running.delete(stop);
    }
  }

  const { port, server } = await listen(options.port ?? 0, (call, respond) => {
    const stop = new AbortController();
    call.on("cancelled", () => stop.abort("the client went away"));
    void handle(call.request, stop).then((reply) => respond(null, reply));
  });
  return {
    port,
    close() {
      for (const stop of running) stop.abort("the server was closed");
      server.forceShutdown();
      engines.close();
    },
  };
}
