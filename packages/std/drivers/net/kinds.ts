// Each kind of resource, with its other end in the driver's hands. Whether it works is settled by
// a round trip that races the other end's sight of it closing, so nothing sleeps.
import { createSocket } from "node:dgram";
import { once, type EventEmitter } from "node:events";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer as createHttpServer, type ServerResponse } from "node:http";
import { connect, createServer, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dir, fs, hosts, net, programs, subprocess } from "@capward/std";
import type { Scope } from "@capward/core";
import type { AnyCap } from "../../../core/drivers/shared/untyped.js";
import { released } from "./descriptors.js";
import { closing, listen, LOOPBACK } from "./loopback.js";

export interface Resource {
  works(): Promise<boolean>;
  /** Closes it as its holder would. */
  close(): unknown;
}

/** Takes what must be done when the run is over, whatever became of the resource. */
export type Defer = (cleanUp: () => unknown) => void;

export interface Kind {
  readonly scope: () => Scope;
  readonly open: (cap: AnyCap, defer: Defer) => Promise<Resource>;
}

function answers(from: EventEmitter, event: string, closed: Promise<unknown>): Promise<boolean> {
  const answer = new Promise<boolean>((resolve) => from.once(event, () => resolve(true)));
  return Promise.race([answer, closed.then(() => false)]);
}

async function file(cap: AnyCap, defer: Defer): Promise<Resource> {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "capward-")));
  defer(() => rmSync(top, { recursive: true }));
  const path = join(top, "file");
  writeFileSync(path, "?");
  const handle = await fs.open(cap, path, "r");
  return {
    works: () =>
      handle.read(Buffer.alloc(1), 0, 1, 0).then(
        ({ bytesRead }) => bytesRead === 1,
        async (error: NodeJS.ErrnoException) => {
          if (!/^(EBADF|ERR_CAP_REVOKED|ERR_CAP_EXPIRED)$/.test(error.code ?? "")) throw error;
          await released(path);
          return false;
        },
      ),
    close: () => handle.close(),
  };
}

async function socket(cap: AnyCap, defer: Defer): Promise<Resource> {
  const server = createServer();
  defer(() => server.close());
  const port = await listen(server);
  const accepted = once(server, "connection") as Promise<[Socket]>;
  const held = net.connect(cap, { host: LOOPBACK, port });
  await once(held, "connect");
  held.on("error", () => {}).pipe(held);
  const [peer] = await accepted;
  defer(() => peer.destroy());
  const closed = closing(peer.resume());
  return {
    works: () => (peer.write("?"), answers(peer, "data", closed)),
    close: () => held.destroy(),
  };
}

async function serving(held: Server, question: string, defer: Defer): Promise<Resource> {
  const port = await listen(held);
  const peer = connect(port, LOOPBACK).resume();
  defer(() => peer.destroy());
  const closed = Promise.all([closing(peer), closing(held)]);
  const [accepted] = (await once(held, "connection")) as [Socket];
  accepted.on("error", () => {});
  return {
    works: async () => {
      peer.write(question);
      const isAnswered = await answers(peer, "data", closed);
      if (isAnswered !== held.listening) throw new Error("a server and its connection parted ways");
      return isAnswered;
    },
    close: () => (held.close(), accepted.destroy()),
  };
}

async function udp(cap: AnyCap, defer: Defer): Promise<Resource> {
  const [held, peer] = [net.createSocket(cap, "udp4"), createSocket("udp4")];
  const closed = closing(held);
  const close = (): void => {
    try {
      held.close();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SOCKET_DGRAM_NOT_RUNNING") throw error;
    }
  };
  defer(() => (close(), peer.close()));
  await once(held.bind(0, LOOPBACK), "listening");
  await once(peer.bind(0, LOOPBACK), "listening");
  const { port } = held.address();
  let isClosed = false;
  held.once("close", () => (isClosed = true));
  return {
    works: () => {
      // Once it is closed, the port may be someone else's.
      if (!isClosed) peer.send("?", port, LOOPBACK);
      return answers(held, "message", closed);
    },
    close,
  };
}

async function fetching(cap: AnyCap, defer: Defer): Promise<Resource> {
  const server = createHttpServer((_request, response) => response.flushHeaders());
  defer(() => server.close().closeAllConnections());
  const port = await listen(server);
  const asked = once(server, "request") as Promise<[unknown, ServerResponse]>;
  const reader = (await net.fetch(cap, `http://${LOOPBACK}:${port}/`)).body?.getReader();
  if (!reader) throw new Error("the response has no body");
  const [, response] = await asked;
  const closed = closing(response);
  return {
    works: async () => {
      response.write("?");
      const { done } = await reader.read().catch(() => ({ done: true }));
      if (done) await closed;
      return !done;
    },
    close: () => reader.cancel().catch(() => {}),
  };
}

async function child(cap: AnyCap): Promise<Resource> {
  const held = subprocess.spawn(cap, "cat");
  const closed = closing(held);
  await once(held, "spawn");
  held.stdin.on("error", () => {});
  return {
    works: () => (held.stdin.write("?"), answers(held.stdout, "data", closed)),
    close: () => held.kill(),
  };
}

const loopback = (): Scope => hosts(LOOPBACK);

export const KINDS = {
  file: { scope: () => dir(tmpdir()), open: file },
  socket: { scope: loopback, open: socket },
  server: {
    scope: loopback,
    open: (cap, defer) =>
      serving(
        net.createServer(cap, (each) => each.pipe(each)),
        "?",
        defer,
      ),
  },
  httpServer: {
    scope: loopback,
    open: (cap, defer) => {
      const server = net.createHttpServer(cap, (_request, response) => response.end());
      return serving(server, `GET / HTTP/1.1\r\nHost: ${LOOPBACK}\r\n\r\n`, defer);
    },
  },
  udp: { scope: loopback, open: udp },
  fetch: { scope: loopback, open: fetching },
  child: { scope: () => programs("cat"), open: child },
} satisfies Record<string, Kind>;
