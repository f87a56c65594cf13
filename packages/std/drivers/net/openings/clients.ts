import { once } from "node:events";
import { createServer as createHttpServer, type ServerResponse } from "node:http";
import { createServer, type Server, type Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { createServer as createTlsServer } from "node:tls";
import { net, subprocess } from "@capward/std";
import { listen } from "../loopback.js";
import { closed, reaches, type Holder, type Opening, type Prepare } from "./holder.js";

// A shared key needs no certificate.
const psk = Buffer.alloc(16, 1);
const TLS = { ciphers: "PSK+HIGH", maxVersion: "TLSv1.2" } as const;
const TLS_CLIENT = {
  ...TLS,
  pskCallback: () => ({ psk, identity: "driver" }),
  checkServerIdentity: () => undefined,
};

function echo(socket: Socket): void {
  socket.on("error", () => {}).pipe(socket);
}

const tlsEcho = (): Server => createTlsServer({ ...TLS, pskCallback: () => psk }, echo);

async function echoes(input: Writable, output: Readable): Promise<boolean> {
  if (output.destroyed) return false;
  input.write("?");
  return reaches(output, "data");
}

function socketTo(
  peer: () => Server,
  event: string,
  connect: (holder: Holder, to: { host: string; port: number }) => Socket,
): Prepare {
  return async (holder) => {
    const server = peer();
    holder.defer(() => server.close());
    const port = await listen(server);
    return (host) => {
      const held = holder.watch(connect(holder, { host, port })).on("end", holder.sawEnd);
      holder.defer(() => held.destroy());
      return {
        opened: reaches(held.resume(), event),
        works: () => echoes(held, held),
        finish: () => closed(held.end()),
      };
    };
  };
}

export const socket = socketTo(
  () => createServer(echo),
  "connect",
  ({ cap }, to) => net.connect(cap, to),
);

export const tlsSocket = socketTo(tlsEcho, "secureConnect", ({ cap }, to) =>
  net.connectTls(cap, { ...to, ...TLS_CLIENT }),
);

export const upgraded = socketTo(tlsEcho, "secureConnect", ({ cap, defer }, to) => {
  const plain = net.connect(cap, to);
  defer(() => plain.destroy());
  return net.connectTls(cap, { socket: plain, ...TLS_CLIENT });
});

export const fetch: Prepare = async ({ cap, defer, caught, sawEnd }) => {
  let response: ServerResponse | undefined;
  const server = createHttpServer((_request, next) => {
    // With no connection to reuse, each request looks the name up.
    (response = next).setHeader("connection", "close").flushHeaders();
  });
  defer(() => server.close().closeAllConnections());
  const port = await listen(server);
  return (host) => {
    let reader: ReadableStreamDefaultReader | undefined;
    const fails = (error: unknown): boolean => (caught(error), false);
    const read = async (): Promise<boolean> => {
      const result = await reader?.read();
      if (result?.done) sawEnd();
      return result?.done === false;
    };
    return {
      opened: net
        .fetch(cap, `http://${host}:${port}/`)
        .then(({ body }) => Boolean((reader = body?.getReader())), fails),
      works: () => (reader && response?.write("?"), read().catch(fails)),
      finish: async () => {
        const gone = response?.socket && once(response.socket, "close");
        response?.end();
        await Promise.all([read(), gone]);
        reader = undefined;
      },
    };
  };
};

const NOTHING: Opening = {
  opened: Promise.resolve(false),
  works: () => Promise.resolve(false),
  finish: () => {},
};

export const child: Prepare = ({ cap, defer, watch, caught, sawEnd }) =>
  Promise.resolve(() => {
    try {
      const held = watch(subprocess.spawn(cap, "cat"));
      const gone = closed(held);
      defer(() => (held.kill(), gone));
      held.stdout.on("end", sawEnd);
      const works = async (): Promise<boolean> =>
        (await echoes(held.stdin, held.stdout)) || gone.then(() => false);
      return { opened: works(), works, finish: () => (held.stdin.end(), gone) };
    } catch (error) {
      caught(error);
      return NOTHING;
    }
  });
