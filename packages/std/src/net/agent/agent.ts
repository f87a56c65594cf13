import type { ClientRequest } from "node:http";
import type { Agent, AgentOptions } from "node:https";
import { CapError, type Cap, type Use } from "@capward/core";
import { checkCap } from "../../gated.js";
import { snapshot, type Options } from "../../options.js";
import { isPromise } from "../../realm.js";
import { startSocketUse } from "../unix.js";
import { facadeOf, applyDefaultPort } from "./facade.js";
import { afterLookup, fail, watch } from "./request.js";
import { Pool } from "./pool.js";
import type { Route } from "./route.js";
import { Router } from "./router.js";
import { checkSupport } from "./support.js";

/** Those of Node's global agent. */
const DEFAULTS = { keepAlive: true, scheduling: "lifo", timeout: 5000 };

function settingsOf(given: unknown = {}): Options {
  if (typeof given !== "object" || given === null)
    throw CapError.argument("The options of confinedAgent", "an object", given);
  const entries = Object.entries(snapshot(given)).filter(([, value]) => value !== undefined);
  const settings: Options = { ...DEFAULTS, ...Object.fromEntries(entries) };
  // Node would connect to the proxy that it names, in place of the host that was judged.
  if (settings["proxyEnv"])
    throw new CapError("ERR_CAP_ARGUMENT", "confinedAgent does not support the proxyEnv option.");
  return settings;
}

/** An object without a prototype is slow to fill and to copy. One that inherits from this is not. */
const EMPTY_PROTOTYPE = Object.freeze(Object.create(null) as object);

/** Reads each option once. As in Node, the agent's outrank the request's. */
function merged(given: Options, settings: Options): Options {
  const chosen = Object.create(EMPTY_PROTOTYPE) as Options;
  for (const key of Object.keys(given)) chosen[key] = given[key];
  return Object.assign(chosen, settings);
}

/**
 * An agent for both `node:http` and `node:https` that does only what `cap` allows. Each request,
 * and so each redirect, is one use. It takes the options of Node's agents, and keeps connections alive.
 * It throws `ERR_CAP_UNSUPPORTED` where requests would never reach it, as under global-agent.
 *
 * @example
 * const agent = confinedAgent(cap);
 * const api = axios.create({ httpAgent: agent, httpsAgent: agent, proxy: false });
 */
export function confinedAgent(cap: Cap<"net.connect">, options?: AgentOptions): Agent {
  checkCap(cap);
  const settings = settingsOf(options);
  checkSupport();
  const pool = new Pool(settings);
  const router = new Router();

  const send = (use: Use, request: ClientRequest, chosen: Options, route: Route): void => {
    try {
      if (!use.canEnd || watch(use, request, pool)) pool.add(request, chosen, route, use);
    } catch (error) {
      fail(request, error);
    }
  };

  return facadeOf(pool.agent, settings, (request, given) => {
    const chosen = merged(given, settings);
    const use = startSocketUse(cap, chosen["socketPath"]);
    try {
      applyDefaultPort(request, chosen);
      const route = router.route(cap, use, chosen);
      if (isPromise(route)) {
        const timeout = given["timeout"] ?? settings["timeout"];
        afterLookup(request, timeout, route, (found) => send(use, request, chosen, found));
      } else send(use, request, chosen, route);
    } catch (error) {
      fail(request, error);
    }
  }) as Agent;
}
