// The same calls through Node's `fetch` and through ours, with all that a caller can see compared.
import http from "node:http";
import { text } from "node:stream/consumers";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { confinedFetch, net } from "../../src/index.js";
import { serve } from "./servers.js";

async function respond(request, response) {
  const { searchParams: query, pathname } = new URL(request.url, "http://any");
  const body = await text(request).catch(() => "");
  if (pathname === "/loop") return response.writeHead(302, { location: "/loop" }).end();
  if (pathname === "/gzip")
    return response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("zipped"));
  if (pathname === "/slow") return response.write("first");
  if (pathname === "/never") return undefined;
  if (query.has("to"))
    return response
      .writeHead(Number(query.get("status") ?? 302), { location: query.get("to") })
      .end("moved");
  const headers = Object.fromEntries(new Headers(request.headers));
  return response.end(JSON.stringify({ method: request.method, headers, body }));
}

export async function site(name = "127.0.0.1") {
  const server = await serve(
    http.createServer((request, response) => void respond(request, response)),
  );
  return Object.assign(server, {
    host: `${name}:${server.port}`,
    url: `http://${name}:${server.port}`,
  });
}

async function seen(run) {
  try {
    const response = await run();
    const { status, url, redirected, type } = response;
    return {
      status,
      url,
      redirected,
      type,
      isStandard: response instanceof Response,
      body: await response.text(),
    };
  } catch (error: any) {
    return {
      name: error.name,
      message: error.message,
      // Node gives no reason for this one.
      cause: error.cause?.code ?? error.cause?.message.replace(/^a body that is a stream.*/, ""),
    };
  }
}

export async function agreesOnRedirects(fetch, cap, name?) {
  const [p, q] = [await site(name), await site(name)];
  const ours = confinedFetch(cap);
  for (const method of ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"]) {
    for (const status of [200, 300, 301, 302, 303, 304, 307, 308]) {
      for (const [to, redirect] of [
        ["/same", "follow"],
        [q.url, "follow"],
        [q.url, "manual"],
        [q.url, "error"],
      ]) {
        const url = `${p.url}/?status=${status}&to=${to}`;
        const init: any = {
          method,
          redirect,
          headers: { authorization: "secret", "x-kept": "1" },
          body: /GET|HEAD/.test(method) ? undefined : "payload",
        };
        expect(await seen(() => ours(url, init)), `${method} ${url} ${redirect}`).toEqual(
          await seen(() => fetch(url, init)),
        );
      }
    }
  }
}

export async function agreesOnRequests(fetch, caps, name?) {
  const p = await site(name);
  const closed = http.createServer();
  const { port: closedPort } = await serve(closed);
  closed.close();
  const stream = () => ({ method: "POST", duplex: "half", body: new Blob(["a", "b"]).stream() });
  class Settings {
    #method = "DELETE";
    get method() {
      return this.#method;
    }
  }
  const calls = [
    () => [new Request(p.url, { method: "POST", body: "from a request" })],
    () => [new Request(p.url, { signal: AbortSignal.abort() })],
    () => [new URL(p.url), stream()],
    ...["5", "five"].map((length) => () => [
      p.url,
      { method: "POST", body: "sized", headers: { "Content-Length": length } },
    ]),
    () => [p.url, { method: "PUT", headers: { "content-length": "0" } }],
    () => [p.url, new Settings()],
    () => [new Request(`${p.url}/?to=/again`, { redirect: "error" })],
    () => [`${p.url}/?to=/again`, { ...stream(), redirect: "error" }],
    () => [`${p.url}/?status=307&to=/again`, stream()],
    () => [`${p.url}/?status=303&to=/again`, stream()],
    () => [new Request(`${p.url}/?status=307&to=/again`, { method: "PUT", body: "twice" })],
    () => [new Request(p.url, stream() as any)],
    () => [new Request(p.url, { headers: { a: "1" } }), { method: "POST", body: "newer" }],
    () => [p.url, { method: "POST", body: new URLSearchParams({ a: "1" }) }],
    () => [`${p.url}/slow`, { signal: AbortSignal.timeout(100) }],
    ...[
      `${p.url}/gzip`,
      `${p.url}/loop`,
      `${p.url}/?status=304&to=/unchanged`,
      `${p.url}/?status=799&to=/odd`,
      `${p.url}/?to=/%25C3%25A9`,
      `${p.url}/?to=file:///etc/passwd`,
      "data:,hello",
      "not a url",
      `http://user:pass@${p.host}`,
      `http://127.0.0.1:${closedPort}`,
    ].map((url) => () => [url]),
  ];
  for (const cap of caps) {
    for (const args of calls) {
      expect
        .soft(await seen(() => net.fetch(cap, ...(args() as [any]))), inspect(args()))
        .toEqual(await seen(() => fetch(...(args() as [any]))));
    }
  }
}
