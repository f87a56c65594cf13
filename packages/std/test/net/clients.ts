// Each client as the manual sets it up. A call gives the text that the server sent, once it is whole.
import axios from "axios";
import got from "got";
import nodeFetch from "node-fetch";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import WebSocket, { WebSocketServer } from "ws";
import { serve } from "./servers.js";

export const CLIENTS = {
  axios: async (agent, url) =>
    (await axios.get(url, { httpAgent: agent, httpsAgent: agent, proxy: false })).data,
  got: (agent, url) => got(url, { agent: { http: agent, https: agent } }).text(),
  "node-fetch": async (agent, url) => (await nodeFetch(url, { agent })).text(),
  ws: (agent, url) =>
    new Promise((resolve, reject) => {
      const socket = new WebSocket(url.replace("http", "ws"), { agent, followRedirects: true });
      let heard = "";
      // Once it is open, ws reports no error of its socket.
      socket.on("upgrade", (response) => response.socket.on("error", reject));
      socket.on("message", (data: Buffer) => (heard += data.toString())).on("error", reject);
      socket.on("close", () => resolve(heard));
    }),
};

export function request(agent, url, options = {}) {
  return (url.startsWith("https") ? https : http).get(url, { agent, ...options });
}

export function get(agent, url, options = {}) {
  return new Promise<string>((resolve, reject) => {
    request(agent, url, options)
      .on("response", (response) => resolve(text(response)))
      .on("error", reject);
  });
}

/** Answers "hello". `/to?URL` redirects, `/silent` never answers, and `/half` stops in the middle. */
export async function site(tls?) {
  const seen: http.IncomingMessage[] = [];
  const server = tls ? https.createServer(tls) : http.createServer();
  server.on("request", (incoming, response) => {
    seen.push(incoming);
    const [path, location] = incoming.url.split("?");
    if (path === "/to") response.writeHead(302, { location }).end();
    else if (path === "/half") response.write("hel");
    else if (path !== "/silent") response.end("hello");
  });
  const sockets = new WebSocketServer({ noServer: true });
  server.on("upgrade", (incoming, socket, head) => {
    seen.push(incoming);
    const [path, location] = incoming.url.split("?");
    if (path === "/to") socket.end(`HTTP/1.1 302 Found\r\nLocation: ${location}\r\n\r\n`);
    else if (path === "/silent") socket.resume().on("end", () => socket.end());
    else
      sockets.handleUpgrade(incoming, socket, head, (peer) => {
        peer.send(path === "/half" ? "hel" : "hello");
        if (path !== "/half") peer.close();
      });
  });
  const state = await serve(server);
  const host = `127.0.0.1:${state.port}`;
  return Object.assign(state, { server, seen, host, url: `${tls ? "https" : "http"}://${host}` });
}
