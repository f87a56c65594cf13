// Node's own agents, which connect wherever they are told. Loaded at first use.
import type * as Http from "node:http";
import type * as Https from "node:https";

export function ambientHttpAgent(): typeof Http.Agent {
  return process.getBuiltinModule("node:http").Agent;
}

export function ambientHttpsAgent(): typeof Https.Agent {
  return process.getBuiltinModule("node:https").Agent;
}
