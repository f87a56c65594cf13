import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** A loopback proxy in front of the test's server, which fails as a network does. */
export async function proxyTo(connection) {
  const links = new Set<{ ends: Socket[]; frozen: boolean }>();
  let state: "open" | "cut" | "frozen" = "open";
  let doomed: { text: string; lost: () => void } | undefined;

  const listener = createServer({ noDelay: true }, (near) => {
    if (state === "cut") return near.destroy();
    const far = connect({ host: connection.host, port: connection.port, noDelay: true });
    const link = { ends: [near, far], frozen: state === "frozen" };
    let lost: (() => void) | undefined;
    links.add(link);
    near.on("data", (bytes) => {
      if (doomed && bytes.includes(doomed.text)) [lost, doomed] = [doomed.lost, undefined];
      far.write(bytes);
    });
    far.on("data", (bytes) => {
      if (!lost) return near.write(bytes);
      // ReadyForQuery, outside a transaction: the statement has committed.
      if (!bytes.includes("Z\0\0\0\x05I")) return;
      near.destroy();
      lost();
    });
    for (const end of link.ends) {
      if (link.frozen) end.pause();
      end.on("error", () => {});
      end.on("close", () => {
        if (!link.frozen) for (const other of link.ends) other.destroy();
      });
    }
  }).listen(0, "127.0.0.1");
  await once(listener, "listening");

  const proxy = {
    connection: { ...connection, port: (listener.address() as AddressInfo).port },
    /** How many connections it has taken since it was last cut. */
    accepted: () => links.size,
    /** Closes every connection, and each new one. */
    cut() {
      state = "cut";
      for (const { ends } of links) for (const end of ends) end.destroy();
      links.clear();
    },
    /** Passes nothing on, not even a close. New connections are accepted and hear nothing. */
    freeze() {
      state = "frozen";
      for (const link of links) {
        link.frozen = true;
        for (const end of link.ends) end.pause();
      }
    },
    /** New connections work. Frozen ones stay so. */
    reopen() {
      state = "open";
    },
    /** Also delivers, late, what the frozen connections had sent. */
    thaw() {
      state = "open";
      for (const link of links) {
        link.frozen = false;
        for (const end of link.ends) end.resume();
        if (link.ends.some((end) => end.destroyed)) for (const end of link.ends) end.end();
      }
    },
    /** Lets the next statement that contains `text` commit, and cuts its connection before the reply. */
    loseReplyTo: (text: string) => new Promise<void>((lost) => (doomed = { text, lost })),
  };
  onTestFinished(() => {
    proxy.cut();
    listener.close();
  });
  return proxy;
}
