import type { Server } from "node:http";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { expectType } from "tsd";
import type { Cap } from "@capward/core";
import { confinedFetch, hosts, net, publicHosts } from "@capward/std";

declare const client: Cap<"net.connect">;
declare const listener: Cap<"net.listen">;
declare const files: Cap<"fs">;
declare const mixed: Cap<"fs" | "net">;

expectType<Cap<"net">>(mixed.within(hosts("example.com")).within(publicHosts()));
expectType<Promise<Response>>(net.fetch(client, "https://example.com"));
expectType<typeof fetch>(confinedFetch(client));
expectType<Socket>(net.connect(client, { port: 80 }));
expectType<TLSSocket>(net.connectTls(client, { port: 443 }));
net.createServer(listener, (socket) => expectType<Socket>(socket));
expectType<Server>(net.createHttpServer(listener));
net.createSocket(client, "udp4");
net.createSocket(listener, "udp4");

// @ts-expect-error the wrong capability
void net.fetch(listener, "https://example.com");
// @ts-expect-error none
void net.fetch("https://example.com");

// @ts-expect-error the wrong capability
confinedFetch(listener);
// @ts-expect-error none
confinedFetch();

// @ts-expect-error the wrong capability
net.connect(listener, { port: 80 });
// @ts-expect-error none
net.connect({ port: 80 });

// @ts-expect-error the wrong capability
net.connectTls(listener, { port: 443 });
// @ts-expect-error none
net.connectTls({ port: 443 });

// @ts-expect-error the wrong capability
net.createServer(client);
// @ts-expect-error none
net.createServer();

// @ts-expect-error the wrong capability
net.createHttpServer(client);
// @ts-expect-error none
net.createHttpServer();

// @ts-expect-error the wrong capability
net.createSocket(files, "udp4");
// @ts-expect-error none
net.createSocket("udp4");
