// An agent decides only if it is asked. These checks find the surroundings that would not ask it.
import type { ClientRequest, RequestOptions } from "node:http";
import { CapError } from "@capward/core";
import { silence } from "../../ending.js";
import { ambientHttp, ambientHttps } from "./ambient.js";

type Send = (options: RequestOptions) => ClientRequest;

/** Before these, Bun sends requests past any agent, and in Deno a body outlives its socket. */
const RUNTIMES = [
  { name: "Bun", major: 1, minor: 4 },
  { name: "Deno", major: 2, minor: 8 },
];

function unsupported(why: string): CapError {
  return new CapError("ERR_CAP_UNSUPPORTED", `confinedAgent cannot work here: ${why}`);
}

/**
 * What becomes of the agent that a function is given. The interceptor of msw 2 and nock 14 drops it
 * too, but reads its options first, which lets the agent refuse the request.
 */
type Fate = "kept" | "dropped" | "intercepted";

/**
 * Node checks a request's agent, and then its method. So a request with a bad method shows which
 * agent arrived, and fails before any agent can open a socket.
 */
function probe(send: Send): Fate {
  let fate: Fate = "dropped";
  const options = {
    get port(): undefined {
      if (fate === "dropped") fate = "intercepted";
      return undefined;
    },
  };
  const agent = Object.assign(new (ambientHttp().Agent)(), { protocol: undefined, options });
  Object.defineProperty(agent, "addRequest", { get: () => ((fate = "kept"), () => {}) });
  try {
    const request = send({ agent, host: "capward-probe.invalid", method: "(probe)" });
    silence(request);
    request.destroy();
  } catch (error) {
    if ((error as { code?: unknown }).code === "ERR_INVALID_HTTP_TOKEN") return fate;
  }
  // Node never saw it: a mock such as nock 13 has answered by itself.
  return "kept";
}

/** Each function is probed once, since a tracing library records that as a failed request. */
let probed: WeakMap<Send, Fate> | undefined;

function fates(): Fate[] {
  const [http, https] = [ambientHttp(), ambientHttps()];
  return [http.request, http.get, https.request, https.get].map((send) => {
    const fate = (probed ??= new WeakMap()).get(send) ?? probe(send);
    probed.set(send, fate);
    return fate;
  });
}

/** Throws if requests would go out without the agent ever hearing of them. */
export function checkSupport(): void {
  for (const { name, major, minor } of RUNTIMES) {
    const version = process.versions[name.toLowerCase()];
    const [itsMajor = 0, itsMinor = 0] = version?.split(".").map(Number) ?? [];
    if (version && (itsMajor - major || itsMinor - minor) < 0)
      throw unsupported(
        `${name} ${version} does not leave its connections to an agent. Use ${name} ${major}.${minor} or later.`,
      );
  }
  // Under an interceptor each request is refused, so a test that makes none still runs. That is
  // not relied on beside global-agent, whose own agent is no `Agent`.
  const { globalAgent, Agent } = ambientHttp();
  const isSafe = (fate: Fate): boolean =>
    fate === "kept" || (fate === "intercepted" && globalAgent instanceof Agent);
  if (!fates().every(isSafe))
    throw unsupported(
      "other code has replaced http.request, and swaps the agent of every request. With global-agent, set GLOBAL_AGENT_FORCE_GLOBAL_AGENT=false, and name the proxy with proxied.",
    );
}

/** Throws if a mocking library has taken the agent's place for the request that is being made. */
export function checkNotIntercepted(): void {
  if (fates().includes("intercepted"))
    throw unsupported(
      "msw or nock has replaced http.request, and swaps the agent of every request. Use msw 3 or nock 15, which leave it in place, or confinedFetch.",
    );
}
