import http from "node:http";
import https from "node:https";
import { createGlobalProxyAgent } from "global-agent";

/** Sets global-agent up to send every request to this proxy. The result undoes that. */
export function installGlobalAgent(proxy: string, forceGlobalAgent = true): () => void {
  const saved = [http, https].map((module) => {
    const { get, request, globalAgent } = module;
    return [module, { get, request, globalAgent }] as const;
  });
  const settings = { HTTP_PROXY: proxy, HTTPS_PROXY: proxy, NO_PROXY: null };
  Object.assign(createGlobalProxyAgent({ forceGlobalAgent }), settings);
  return () => {
    for (const [module, originals] of saved) Object.assign(module, originals);
  };
}
