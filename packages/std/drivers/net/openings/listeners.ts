import { connect, type AddressInfo, type Server, type Socket } from "node:net";
import { net } from "@capward/std";
import type { AnyCap } from "../../../../core/drivers/shared/untyped.js";
import { LOOPBACK } from "../loopback.js";
import { closed, reaches, type Prepare } from "./holder.js";

/** Every opening is a `listen` of the same server. */
function serving(create: (cap: AnyCap) => Server, question: string): Prepare {
  return ({ cap, defer, watch, sawEnd }) => {
    const held = watch(create(cap));
    const accepted: Socket[] = [];
    held.on("connection", (socket) => accepted.push(socket.on("end", sawEnd)));
    const close = (): Server => {
      for (const socket of accepted.splice(0)) socket.destroy();
      return held.close();
    };
    defer(close);
    const works = (): Promise<boolean> => {
      if (!held.listening) return Promise.resolve(accepted.some(({ destroyed }) => !destroyed));
      const peer = connect((held.address() as AddressInfo).port, LOOPBACK).on("error", () => {});
      defer(() => peer.destroy());
      peer.write(question);
      return reaches(peer, "data");
    };
    return Promise.resolve((host) => {
      if (held.listening) close();
      return {
        // A `close` event may belong to the time before.
        opened: reaches(held.listen(0, host), "listening", false),
        works,
        finish: () => closed(close()),
      };
    });
  };
}

export const server = serving((cap) => net.createServer(cap, (each) => each.pipe(each)), "?");

export const httpServer = serving(
  (cap) => net.createHttpServer(cap, (_request, response) => response.end()),
  `GET / HTTP/1.1\r\nHost: ${LOOPBACK}\r\n\r\n`,
);

export const udp: Prepare = ({ cap, defer, watch }) =>
  Promise.resolve((host) => {
    const held = watch(net.createSocket(cap, "udp4"));
    let port: number | undefined;
    let isClosed = false;
    held.on("listening", () => ({ port } = held.address())).on("close", () => (isClosed = true));
    defer(() => isClosed || held.close());
    return {
      opened: reaches(held.bind(0, host), "listening"),
      works: async () => {
        if (isClosed || port === undefined) return false;
        held.send("?", port, LOOPBACK);
        return reaches(held, "message");
      },
      finish: () => closed(held.close()),
    };
  });
