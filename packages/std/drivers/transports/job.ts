import { parentPort, workerData } from "node:worker_threads";
import { defineScope, type Cap, type Scope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import { NAME, resolving } from "../net/resolver.js";
import { addressOf, Sites } from "../net/sites.js";
import { TRANSPORTS } from "./stand-ins.js";
import { refusal } from "../../../core/drivers/shared/outcome.js";

type Host = "Name" | { tag: "Literal"; value: number };

/** Without a chain, it is a download. */
export interface Order {
  readonly cap: "first" | "all" | "atFirst" | "atSecond";
  readonly chain?: readonly Host[];
  readonly status?: string;
}

Object.assign(globalThis, { fetch: TRANSPORTS[workerData as string] });
const { hosts, net } = await import("@capward/std");
const sites = await new Sites().start();

const at = (site: number): Scope<"net"> =>
  defineScope("net", (_target, _permission, facts) =>
    [undefined, addressOf(site)].includes((facts as { address?: string } | undefined)?.address),
  );

const network = testRoot().grant("net.connect");
const CAPS = {
  first: network.within(hosts(addressOf(1))),
  all: network.within(hosts(addressOf(1), addressOf(2), NAME)),
  atFirst: network.within(at(1)),
  atSecond: network.within(at(2)),
};

async function follow(cap: Cap<"net.connect">, chain: readonly Host[], status = ""): Promise<void> {
  const url = chain.reduceRight((onward, host) => {
    const query = new URLSearchParams(onward ? { onward, status } : {});
    const name = host === "Name" ? NAME : addressOf(host.value);
    return `http://${name}:${sites.port}/?${query.toString()}`;
  }, "");
  await (await net.fetch(cap, url)).text();
}

async function download(parent: Cap<"net.connect">): Promise<void> {
  const { cap, revoke } = revocable(parent);
  const response = await net.fetch(cap, `http://${NAME}:${sites.port}/?endless`);
  revoke();
  await response.text();
}

async function perform({ cap: name, chain, status }: Order): Promise<unknown> {
  const { cap, remaining } = limited(CAPS[name], { uses: 2 });
  const tag = await resolving({ first: [2], later: 2 }, () =>
    chain ? follow(cap, chain, status) : download(cap),
  ).then(() => "Allowed", refusal);
  const { served } = sites;
  sites.forget();
  return { tag, value: { served, charged: 2 - remaining() } };
}

// A rejection ends the thread, and the driver hears of it as an error.
parentPort?.on(
  "message",
  (order: Order) => void perform(order).then((outcome) => parentPort?.postMessage(outcome)),
);
