// Node's own agents, which connect wherever they are told. Loaded at first use.
import type * as Http from "node:http";
import type * as Https from "node:https";

export function ambientHttp(): typeof Http {
  return process.getBuiltinModule("node:http");
}

export function ambientHttps(): typeof Https {
  return process.getBuiltinModule("node:https");
}
