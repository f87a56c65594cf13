import { createServer, type IncomingMessage, type Server } from "node:http";
import { connect, type Socket } from "node:net";
import { listen, LOOPBACK } from "./loopback.js";

/** A proxy that speaks CONNECT. It leads only to `places`, which maps a `host:port` to an address. */
export class Proxy {
  port = 0;
  connections = 0;
  readonly asked: { target: string; authorization: string | undefined }[] = [];
  readonly open = new Set<Socket>();
  readonly #server: Server;

  constructor(places: Record<string, string>, server: Server = createServer()) {
    this.#server = server
      .on("connection", (socket: Socket) => {
        this.connections++;
        this.open.add(socket.on("error", () => {}).on("close", () => this.open.delete(socket)));
      })
      .on("connect", ({ url: target = "", headers }: IncomingMessage, client: Socket) => {
        this.asked.push({ target, authorization: headers["proxy-authorization"] });
        client.on("error", () => {});
        const address = places[target];
        if (!address) return void client.resume().end("HTTP/1.1 502 Bad Gateway\r\n\r\n");
        const onward = connect(Number(target.split(":").at(-1)), address, () => {
          client.write("HTTP/1.1 200 OK\r\n\r\n");
          client.pipe(onward).pipe(client);
        });
        onward.on("error", () => client.destroy());
        client.on("close", () => onward.destroy()).on("end", () => client.destroySoon());
      });
  }

  async start(): Promise<this> {
    this.port = await listen(this.#server, LOOPBACK);
    return this;
  }

  stop(): void {
    this.#server.close();
    for (const socket of this.open) socket.destroy();
  }
}
