import { execFileSync } from "node:child_process";
import dns from "node:dns";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { onTestFinished, vi } from "vitest";
import { tree } from "../fs/tree.js";

/** Starts a server on loopback, and keeps count of its connections. */
export async function serve(server, host = "127.0.0.1") {
  const state = { port: 0, connections: 0, open: new Set<any>() };
  server.on("connection", (socket) => {
    state.connections++;
    state.open.add(socket);
    socket.on("error", () => {}).on("close", () => state.open.delete(socket));
  });
  await once(server.listen(0, host), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of state.open) socket.destroy();
  });
  return Object.assign(state, { port: server.address().port });
}

/** Makes these names, and no others, resolve to 127.0.0.1. */
export function resolveLocally(...names) {
  const real: any = dns.lookup;
  const lookup = vi.spyOn(dns, "lookup").mockImplementation(((name, options, done) => {
    if (/^[\d.]+$|:/.test(name)) return real(name, options, done);
    if (names.includes(name)) return done(null, [{ address: "127.0.0.1", family: 4 }]);
    return done(Object.assign(new Error(name), { code: "ENOTFOUND" }));
  }) as any);
  onTestFinished(() => lookup.mockRestore());
  return lookup;
}

export function certificate() {
  const T = tree();
  const subject = ["-subj", "/CN=test", "-addext", "subjectAltName=DNS:app.test,IP:127.0.0.1"];
  const key = [
    "-newkey",
    "ec",
    "-pkeyopt",
    "ec_paramgen_curve:P-256",
    "-nodes",
    "-keyout",
    `${T}/key`,
  ];
  execFileSync("openssl", ["req", "-x509", ...key, ...subject, "-out", `${T}/cert`], {
    stdio: "pipe",
  });
  return { key: readFileSync(`${T}/key`), cert: readFileSync(`${T}/cert`), file: `${T}/cert` };
}
